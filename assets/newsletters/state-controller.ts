import { PolledState } from "../controllers/polled-state.ts";

export default class extends PolledState {
  protected readonly busyState = "underway";
  protected readonly whileBusyMs = 2000;
  protected readonly otherwiseMs = 60_000;
}
