// The testbed's REST API. The browser adds the token, which it keeps as a cookie.

const PATIENCE_MS = 10_000;

/** `status` is 0 if nothing answered. */
export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const get = (route) => call(route, { signal: AbortSignal.timeout(PATIENCE_MS) });

export function send(method, route, body) {
  const headers = { "content-type": "application/json" };
  return call(route, { method, headers, body: JSON.stringify(body) });
}

/** Hears every event, the earlier ones first. Returns a function that ends it. */
export function listen(kinds, hear, onOpen) {
  const source = new EventSource("/api/v1/events?history=true");
  source.addEventListener("open", onOpen);
  for (const kind of kinds) source.addEventListener(kind, ({ data }) => hear(JSON.parse(data)));
  return () => source.close();
}

async function call(route, options) {
  let response, answer;
  try {
    response = await fetch(`/api/v1/${route}`, options);
    answer = await response.json();
  } catch {
    throw new ApiError(0, "The testbed does not answer.");
  }
  if (!response.ok) throw new ApiError(response.status, answer.detail);
  return answer;
}
