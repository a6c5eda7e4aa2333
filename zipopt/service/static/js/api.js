// The HTTP API.

import { state, update } from "./store.js";
import { language, t } from "./text.js";

class ApiError extends Error {
  constructor({ error, message, problems = [] }) {
    super(message);
    this.kind = error;
    this.problems = problems;
  }
}

/** `body` is a file or a FormData, or else it is sent as JSON. */
export async function send(method, path, { query = {}, body } = {}) {
  const given = Object.entries({ lang: language(), ...query }).filter(([, value]) => value != null);
  const headers = { "X-Requested-With": "zipopt" };
  if (body && !(body instanceof FormData)) headers["Content-Type"] = "application/json";
  const raw = body instanceof FormData || body instanceof Blob;
  let response;
  try {
    const url = `api/${path}?${new URLSearchParams(given)}`;
    response = await fetch(url, { method, headers, body: raw ? body : JSON.stringify(body) });
  } catch {
    const message = t(
      "The service does not answer. Your work is still on this page: try again when it is back.",
    );
    throw new ApiError({ error: "offline", message });
  }
  if (response.ok) return response;
  if (response.status === 401) update({ session: { ...state.session, admitted: false } });
  const message = t("The service answered with error {status}.", { status: response.status });
  throw new ApiError(await response.json().catch(() => ({ error: "failure", message })));
}

export const ask = async (...request) => (await send(...request)).json();

export function withFiles(files, fields = {}) {
  const data = new FormData();
  const limit = state.catalogue.limits.upload_mb;
  for (const [key, file] of Object.entries(files)) {
    if (file?.size > limit * 2 ** 20) {
      const message = t("The file is larger than this service's limit of {limit} MiB.", { limit });
      throw new ApiError({ error: "too-large", message });
    }
    if (file) data.append(key, file);
  }
  for (const [key, value] of Object.entries(fields)) {
    if (value != null) data.append(key, typeof value === "object" ? JSON.stringify(value) : value);
  }
  return data;
}

/**
 * Run a calculation as a job, with its progress on the screen. It resolves to a study: the `job`,
 * its `result`, the `language` of that, and `again`, which makes another such study.
 */
export async function calculate(path, body, title) {
  let job = await ask("POST", path, { query: { background: true }, body });
  const others = () => state.running.filter(({ id }) => id !== job.id);
  try {
    while (job.state === "waiting" || job.state === "running") {
      update({
        running: [...others(), { ...job, path, title }].sort((a, b) => a.id.localeCompare(b.id)),
      });
      job = await ask("GET", `jobs/${job.id}`, { query: { wait: 0.3 } });
    }
    if (job.error) throw new ApiError(job.error);
    const study = { job: job.id, language: language(), again: () => calculate(path, body, title) };
    return { ...study, result: await ask("GET", `jobs/${job.id}/result`) };
  } finally {
    update({ running: others() });
  }
}

export const cancel = (job) => send("POST", `jobs/${job}/cancel`);

export async function saveFile(response, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A study's result in a format. If the service no longer keeps the job, it is run again. */
export async function fetchResult({ job, again }, format) {
  const request = (id) => send("GET", `jobs/${id}/result`, { query: { format } });
  try {
    if (job) return await request(job);
  } catch (error) {
    if (error.kind !== "not-found") throw error;
  }
  return request((await again()).job);
}

export const downloadResult = async (study, name, format) =>
  saveFile(await fetchResult(study, format), `${name}.${format}`);
