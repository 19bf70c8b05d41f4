// The program for $BROWSER: browser.js LOG URL. What its user decides is the OAuth double's `consent`.
import fs from 'node:fs';
import net from 'node:net';

const [log, address] = process.argv.slice(2);

let url = local(address);
let response = await fetch(url, { redirect: 'manual' });
if (response.status === 302) {
  url = local(response.headers.get('location'));
  // Real browsers open a spare connection that says nothing, and ask for an icon.
  const spare = net.connect(Number(url.port), url.hostname).on('error', () => spare.destroy());
  spare.unref();
  await fetch(new URL('/favicon.ico', url)).then((icon) => icon.arrayBuffer());
  response = await fetch(url, { redirect: 'manual' });
}
fs.appendFileSync(log, `${JSON.stringify({ url, status: response.status, page: await response.text() })}\n`);

function local(text) {
  const url = new URL(text);
  if (url.hostname !== '127.0.0.1') throw new Error(`this browser stays on loopback, and was sent to ${url.origin}`);
  return url;
}
