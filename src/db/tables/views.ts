interface OfADay {
  site_id: number;
  /** Such as `2027-07-01`, in the zone that the site had then. */
  day: string;
  views: number;
}

export interface ViewTables {
  daily_views: OfADay;
  /** `path` is the address at which the page was read. */
  page_views: OfADay & { path: string };
  referrer_views: OfADay & { host: string };
  /** All that an entry has had, at any address. */
  entry_views: { entry_id: number; site_id: number; views: number };
}
