const PATIENCE_MS = 30_000;
/** A slow line is given this much longer for each character. */
const MS_A_CHARACTER = 0.05;

export type Failure = { failure: "offline" | "signed-out" } | { failure: "refused"; reason: string };

export interface Autosaved {
  url: string;
  state: string;
  hasChanges: boolean;
  isOvertaken: boolean;
}

/** The editor as the server would show it after a save, whether accepted or not. */
export interface Answer {
  status: number;
  url: URL;
  page: Document;
}

export async function autosave(action: string, body: string): Promise<Autosaved | Failure> {
  const reply = await request(`${action}/autosave`, "application/json", body);
  if ("failure" in reply) return reply;
  const isJson = reply.response.headers.get("content-type")?.startsWith("application/json");
  const answer = isJson ? JSON.parse(reply.text) : {};
  return answer.ok ? answer : refusal(reply.response, answer.error);
}

/** Posts the form, or without `body` only reads its page. */
export async function editorPage(action: string, body?: string): Promise<Answer | Failure> {
  const reply = await request(action, "*/*", body);
  if ("failure" in reply) return reply;
  const { response, text } = reply;
  const page = new DOMParser().parseFromString(text, "text/html");
  if (!page.getElementById("entry")) return refusal(response, page.querySelector(".plain p")?.textContent);
  return { status: response.status, url: new URL(response.url), page };
}

/** `body` is URL-encoded already: a long post is slow to encode twice. */
async function request(
  url: string,
  accept: string,
  body = "",
): Promise<{ response: Response; text: string } | Failure> {
  const signal = AbortSignal.timeout(Math.round(PATIENCE_MS + body.length * MS_A_CHARACTER));
  const post = {
    method: "POST",
    headers: { accept, "content-type": "application/x-www-form-urlencoded" },
    body,
  };
  try {
    const response = await fetch(url, { ...(body ? post : { headers: { accept } }), signal });
    if (response.status === 401 || new URL(response.url).pathname === "/login")
      return { failure: "signed-out" };
    // A proxy's answers for a server that is down.
    if ([502, 503, 504].includes(response.status)) return { failure: "offline" };
    return { response, text: await response.text() };
  } catch {
    return { failure: "offline" };
  }
}

function refusal({ status }: Response, reason?: string | null): Failure {
  return { failure: "refused", reason: reason ?? `The server answered with status ${status}.` };
}
