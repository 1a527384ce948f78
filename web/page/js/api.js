/** @import {Catalogue, Reference, Server} from "./types.js" */

export const API = "/api/v1";

/** A call that may or may not have arrived. */
export class NoAnswer extends Error {}

/**
 * Calls the server, and throws its own words on a refusal, with its whole answer as the cause.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
export async function call(method, path, body) {
  const isForm = body instanceof FormData;
  const request = { method, body: isForm ? body : JSON.stringify(body), signal: isForm ? null : AbortSignal.timeout(20_000) };
  const response = await fetch(API + path, request).catch(() => {
    throw new NoAnswer("tiltwatch did not answer, so this may not have been done. Check that it is running.");
  });
  if (response.status === 204) return undefined;
  const answer = await response.json().catch(() => ({ error: `tiltwatch answered ${response.status}` }));
  if (!response.ok) throw new Error(answer.error[0].toUpperCase() + answer.error.slice(1), { cause: answer });
  return answer;
}

/** What this server offers this screen. It is read anew with each connection. @type {Server & {reference: Reference | null, catalogue: Catalogue}} */
export const server = {
  version: "",
  may_operate: false,
  has_archive: false,
  reference: null,
  catalogue: { measures: [], alerts: [], outcomes: [] },
};

export async function learnServer() {
  const [about, reference, catalogue] = await Promise.all(["/server", "/reference", "/catalogue"].map((path) => call("GET", path)));
  Object.assign(server, { links: undefined }, about, { reference, catalogue });
}
