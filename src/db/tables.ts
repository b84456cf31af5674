import type { Kysely, Transaction } from "kysely";
import type { AccountTables } from "./tables/accounts.ts";
import type { BackupTables } from "./tables/backups.ts";
import type { CommentTables } from "./tables/comments.ts";
import type { DeployTables } from "./tables/deploys.ts";
import type { DomainTables } from "./tables/domains.ts";
import type { EntryTables } from "./tables/entries.ts";
import type { HistoryTables } from "./tables/history.ts";
import type { ImportTables } from "./tables/imports.ts";
import type { JobTables } from "./tables/jobs.ts";
import type { MediaTables } from "./tables/media.ts";
import type { MenuTables } from "./tables/menus.ts";
import type { MessageTables } from "./tables/messages.ts";
import type { NewsletterTables } from "./tables/newsletters.ts";
import type { OperatorTables } from "./tables/operator.ts";
import type { PeopleTables } from "./tables/people.ts";
import type { PreviewTables } from "./tables/previews.ts";
import type { ReplacementTables } from "./tables/replacements.ts";
import type { ReviewTables } from "./tables/reviews.ts";
import type { SignInTables } from "./tables/sign-in.ts";
import type { SiteTables } from "./tables/sites.ts";
import type { StorageTables } from "./tables/storage.ts";
import type { SubscriberTables } from "./tables/subscribers.ts";
import type { TokenTables } from "./tables/tokens.ts";
import type { ViewTables } from "./tables/views.ts";
import type { WebhookTables } from "./tables/webhooks.ts";

export interface Tables
  extends AccountTables,
    SiteTables,
    PeopleTables,
    SignInTables,
    EntryTables,
    MediaTables,
    MenuTables,
    HistoryTables,
    ReplacementTables,
    ReviewTables,
    WebhookTables,
    PreviewTables,
    CommentTables,
    SubscriberTables,
    NewsletterTables,
    ViewTables,
    MessageTables,
    DeployTables,
    DomainTables,
    TokenTables,
    OperatorTables,
    StorageTables,
    JobTables,
    BackupTables,
    ImportTables {}

export type Db = Kysely<Tables>;
export type Tx = Transaction<Tables>;

/** A site, a user or any other row, where only its id is needed. */
export type Ref = { id: number };
