import "../media/library.css";
import { Controller } from "@hotwired/stimulus";
import { application } from "../application.ts";
import CopyMarkdown from "../controllers/copy-markdown.ts";
import Descriptions from "../media/descriptions.ts";
import { uploadInList } from "../media/upload-list.ts";

/** Uploads what is chosen, dropped or pasted, and shows it without leaving the page. */
class MediaLibrary extends Controller {
  static override targets = ["input", "uploads", "files"];
  static override values = { base: String };
  declare readonly inputTarget: HTMLInputElement;
  declare readonly uploadsTarget: HTMLElement;
  declare readonly filesTarget: HTMLElement;
  declare readonly baseValue: string;
  private uploading = 0;

  override connect(): void {
    this.inputTarget.hidden = true;
  }

  choose(): void {
    this.inputTarget.click();
  }

  chosen(): void {
    void this.upload(this.inputTarget.files);
    this.inputTarget.value = "";
  }

  paste(event: ClipboardEvent): void {
    void this.upload(event.clipboardData?.files);
  }

  hover(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    this.element.classList.add("is-dropping");
  }

  leave(): void {
    this.element.classList.remove("is-dropping");
  }

  drop(event: DragEvent): void {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    this.leave();
    void this.upload(event.dataTransfer.files);
  }

  private async upload(files: FileList | null | undefined): Promise<void> {
    if (!files?.length) return;
    this.uploading++;
    await Promise.all([...files].map((file) => uploadInList(this.baseValue, file, this.uploadsTarget)));
    if (--this.uploading === 0) await this.showNewest();
  }

  /** A search or a later page would hide the new files. Refusals stay in view, which a reload would lose. */
  private async showNewest(): Promise<void> {
    const url = `${this.baseValue}/media`;
    const response = await fetch(url).catch(() => undefined);
    const page = new DOMParser().parseFromString((await response?.text()) ?? "", "text/html");
    const files = page.querySelector("[data-media-library-target=files]");
    if (!files) return;
    this.filesTarget.replaceWith(files);
    history.replaceState(null, "", url);
  }
}

application.register("copy-markdown", CopyMarkdown);
application.register("descriptions", Descriptions);
application.register("media-library", MediaLibrary);
