// Calls to the server. A failure is thrown as an Error with the server's field, factor and line.

import { element } from "./dom.js";

async function call(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("the server cannot be reached; check that it is running, and try again");
  });
  if (response.ok) return response;
  const { detail, ...place } = await response.json().catch(() => ({}));
  throw Object.assign(new Error(detail ?? `the server answered ${response.status}`), place);
}

const post = (path, body) => call(path, { method: "POST", body });

export async function storedSizes() {
  const layers = await (await call("page/sizes")).json();
  const named = ([n, k, method, rho, maximin, cd2]) => ({ n, k, method, rho, maximin, cd2 });
  return layers.map((layer) => ({ ...layer, designs: layer.designs.map(named) }));
}

export const readFactors = async (text) => (await post("page/factors", text)).json();

export const preview = async (order) => (await post("page/preview", JSON.stringify(order))).json();

export async function download(order, format) {
  const response = await post("v1/experiment", JSON.stringify({ ...order, format }));
  const [, name] = response.headers.get("Content-Disposition").match(/filename="(.+)"/);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function designAddress({ n, k, kind, slices }, format) {
  return `v1/design?${new URLSearchParams({ n, k, kind, ...(slices && { slices }), format })}`;
}
