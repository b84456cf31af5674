// In each page of `pressrun theme dev`: loads it again after a save, and shows what is wrong with the theme.
import { type Mistake, REPORTS, type Report } from "../../src/web/theme-dev/report.ts";
import { showNote, showProblems } from "./theme-dev/panel.ts";

const { version, mistake } = (document.currentScript as HTMLScriptElement).dataset;
/** What kept this very page from being rendered. */
const ownMistake: Mistake | undefined = mistake && JSON.parse(mistake);
let reports: EventSource | undefined;

/** A browser has only six connections to a server, so a tab that is out of sight gives up its own. */
function listen(): void {
  reports?.close();
  if (document.hidden) return;
  reports = new EventSource(location.origin + REPORTS);
  reports.onopen = () => showNote("");
  reports.onerror = () => showNote("“pressrun theme dev” has stopped. This page follows when it runs again.");
  reports.onmessage = ({ data }) => {
    const report: Report = JSON.parse(data);
    // The browser puts a reloaded page back where it was scrolled to.
    if (report.version !== version) location.reload();
    else showProblems(report.mistake ?? ownMistake, report.warnings);
  };
}

listen();
document.addEventListener("visibilitychange", listen);

addEventListener(
  "submit",
  (event) => {
    if ((event.target as Element).getAttribute("method")?.toLowerCase() !== "post") return;
    event.preventDefault();
    event.stopImmediatePropagation();
    showNote("Forms send nothing from this preview.");
  },
  true,
);
