import type { Migration } from "kysely";
import * as accounts from "./0001-accounts.ts";
import * as sites from "./0002-sites.ts";
import * as imports from "./0003-imports.ts";
import * as entries from "./0004-entries.ts";
import * as media from "./0005-media.ts";
import * as history from "./0006-history.ts";
import * as comments from "./0007-comments.ts";
import * as previews from "./0008-previews.ts";
import * as deploys from "./0009-deploys.ts";
import * as domains from "./0010-domains.ts";
import * as tokens from "./0011-tokens.ts";
import * as people from "./0012-people.ts";
import * as signIn from "./0013-sign-in.ts";
import * as operator from "./0014-operator.ts";
import * as publishedFiles from "./0015-published-files.ts";
import * as jobs from "./0016-jobs.ts";
import * as backups from "./0017-backups.ts";
import * as publishTurns from "./0018-publish-turns.ts";
import * as sealedSecondFactors from "./0019-sealed-second-factors.ts";
import * as deployTrouble from "./0020-deploy-trouble.ts";
import * as makers from "./0021-makers.ts";
import * as formerDomains from "./0022-former-domains.ts";
import * as firstActivities from "./0023-first-activities.ts";
import * as lostMedia from "./0024-lost-media.ts";
import * as condemnedFiles from "./0025-condemned-files.ts";
import * as generatedSizes from "./0026-generated-sizes.ts";
import * as feedIds from "./0027-feed-ids.ts";
import * as claims from "./0028-claims.ts";
import * as accountRequests from "./0029-account-requests.ts";
import * as editorMode from "./0030-editor-mode.ts";
import * as smartPunctuation from "./0031-smart-punctuation.ts";
import * as designSettings from "./0032-design-settings.ts";
import * as entryFields from "./0033-entry-fields.ts";
import * as menus from "./0034-menus.ts";
import * as themeNames from "./0035-theme-names.ts";
import * as siteShape from "./0036-site-shape.ts";
import * as replacements from "./0037-replacements.ts";
import * as importReports from "./0038-import-reports.ts";
import * as reviews from "./0039-reviews.ts";
import * as customFields from "./0040-custom-fields.ts";
import * as webhooks from "./0041-webhooks.ts";
import * as listAddresses from "./0042-list-addresses.ts";
import * as visits from "./0043-visits.ts";
import * as subscribers from "./0044-subscribers.ts";
import * as newsletters from "./0045-newsletters.ts";
import * as views from "./0046-views.ts";
import * as messages from "./0047-messages.ts";
import * as visibility from "./0048-visibility.ts";
import * as deletedSites from "./0049-deleted-sites.ts";
import * as moves from "./0050-moves.ts";
import * as helping from "./0051-helping.ts";
import * as catalogueEdits from "./0052-catalogue-edits.ts";

export const migrations: Record<string, Migration> = {
  "0001-accounts": accounts,
  "0002-sites": sites,
  "0003-imports": imports,
  "0004-entries": entries,
  "0005-media": media,
  "0006-history": history,
  "0007-comments": comments,
  "0008-previews": previews,
  "0009-deploys": deploys,
  "0010-domains": domains,
  "0011-tokens": tokens,
  "0012-people": people,
  "0013-sign-in": signIn,
  "0014-operator": operator,
  "0015-published-files": publishedFiles,
  "0016-jobs": jobs,
  "0017-backups": backups,
  "0018-publish-turns": publishTurns,
  "0019-sealed-second-factors": sealedSecondFactors,
  "0020-deploy-trouble": deployTrouble,
  "0021-makers": makers,
  "0022-former-domains": formerDomains,
  "0023-first-activities": firstActivities,
  "0024-lost-media": lostMedia,
  "0025-condemned-files": condemnedFiles,
  "0026-generated-sizes": generatedSizes,
  "0027-feed-ids": feedIds,
  "0028-claims": claims,
  "0029-account-requests": accountRequests,
  "0030-editor-mode": editorMode,
  "0031-smart-punctuation": smartPunctuation,
  "0032-design-settings": designSettings,
  "0033-entry-fields": entryFields,
  "0034-menus": menus,
  "0035-theme-names": themeNames,
  "0036-site-shape": siteShape,
  "0037-replacements": replacements,
  "0038-import-reports": importReports,
  "0039-reviews": reviews,
  "0040-custom-fields": customFields,
  "0041-webhooks": webhooks,
  "0042-list-addresses": listAddresses,
  "0043-visits": visits,
  "0044-subscribers": subscribers,
  "0045-newsletters": newsletters,
  "0046-views": views,
  "0047-messages": messages,
  "0048-visibility": visibility,
  "0049-deleted-sites": deletedSites,
  "0050-moves": moves,
  "0051-helping": helping,
  "0052-catalogue-edits": catalogueEdits,
};
