import { posix } from "node:path";
import { MEDIA } from "../../content/addresses.ts";
import { digestOf } from "../../files.ts";
import type { S3Client } from "../../remote/s3-client.ts";
import { mediaTypeOf } from "../../storage/media-types.ts";
import { type Kind, matching, serverUrl, subfolder } from "../kind.ts";
import { type FileStore, fileByFile } from "../sending.ts";
import type { LiveFile, Version } from "../version.ts";

export type S3Field = "endpoint" | "region" | "bucket" | "prefix" | "access_key" | "secret_key";

export const s3: Kind<S3Field> = {
  label: "S3",
  summary: "A bucket at Amazon S3, Cloudflare R2, Backblaze B2, MinIO or the like.",
  fields: {
    endpoint: {
      label: "Endpoint",
      help: "Blank for Amazon S3. Otherwise your provider’s S3 address, without the bucket.",
      role: "server",
      optional: true,
      example: "https://s3.us-west-004.backblazeb2.com",
      read: serverUrl,
    },
    region: {
      label: "Region",
      help: "For R2 it is auto.",
      initial: "us-east-1",
      example: "eu-central-1",
      read: matching(/^[a-z\d-]{1,40}$/),
    },
    bucket: {
      label: "Bucket",
      help: "Its host must answer an address such as /about/ with /about/index.html. At Amazon, turn on static website hosting.",
      role: "place",
      example: "my-blog",
      read: matching(/^[a-z\d][\w.-]{1,62}$/i),
    },
    prefix: {
      label: "Folder in the bucket",
      help: "Blank for the bucket’s top.",
      role: "place",
      optional: true,
      example: "blog",
      read: subfolder,
    },
    access_key: { label: "Access key ID", role: "secret", read: matching(/^[!-~]+$/) },
    secret_key: { label: "Secret access key", role: "secret" },
  },
  where: ({ endpoint, bucket, prefix }) => [endpoint || "s3:/", bucket, prefix].filter(Boolean).join("/"),
  // At Amazon a bucket's name is its own in every region.
  spelledAlike: ({ endpoint }) => ({
    endpoint: endpoint.replace(/^https?:\/\/(s3[\w.-]*\.amazonaws\.com$)?/, ""),
  }),

  async connect(settings, access) {
    const { S3Client } = await import("../../remote/s3-client.ts");
    const bucket = new Bucket(new S3Client(settings, access));
    return {
      ...fileByFile(bucket, access.scratch),
      intact: (version) => bucket.intact(version),
      close: () => bucket.close(),
    };
  },
};

export class Bucket implements FileStore {
  readonly #client: S3Client;

  constructor(client: S3Client) {
    this.#client = client;
  }

  put(file: LiveFile, types: Version["types"]): Promise<void> {
    const name = posix.basename(file.path);
    const type = Object.hasOwn(types, name) ? `${types[name]}; charset=utf-8` : mediaTypeOf(file.path);
    return this.#client.put(file.path, file, {
      "content-type": type,
      "cache-control": `/${file.path}`.startsWith(MEDIA) ? "public, max-age=86400" : "no-cache",
    });
  }

  remove(paths: string[]): Promise<void> {
    return this.#client.remove(paths);
  }

  /** An ETag is the MD5 of the content. Where it is not, as under some encryption, the file is sent again. */
  async intact({ files }: Version): Promise<Set<string>> {
    const intact = new Set<string>();
    for await (const { key, etag } of this.#client.list()) {
      const file = files.get(key);
      if (file && etag.includes(await digestOf(file, "md5"))) intact.add(file.path);
    }
    return intact;
  }

  close(): void {
    this.#client.close();
  }
}
