export interface ViewTables {
  page_views: { site_id: number; day: string; path: string; views: number };
}
