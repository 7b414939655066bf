// Keeps a copy of the site, for when there is no network. `offline.ts` puts `SITE` before this.

/** @typedef {{ request: Request, waitUntil(work: Promise<unknown>): void, respondWith(answer: Promise<Response>): void }} WorkerEvent */
const worker =
  /** @type {{ registration: { scope: string }, clients: { claim(): Promise<void> }, addEventListener(name: string, listener: (event: WorkerEvent) => void): void }} */ (
    /** @type {unknown} */ (self)
  );
const { scope } = worker.registration;
// One host may serve several copies, each under its own path.
const PREFIX = `sagitta ${scope} `;
const CACHE = PREFIX + SITE.version;
const PAGE = `${scope}index.html`;
const KEPT = new Set(SITE.files.map((path) => scope + path));
/** A hall's network may neither answer nor fail. */
const PATIENCE_MS = 3000;

worker.addEventListener('install', (event) => {
  const requests = [...KEPT].map(
    (url) => new Request(url, { cache: url.startsWith(`${scope}assets/`) ? 'default' : 'no-cache' }),
  );
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)));
});

// This waits for the tabs of the version before to close, as they may still want its files.
worker.addEventListener('activate', (event) => {
  const clear = async () => {
    for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
    await worker.clients.claim();
  };
  event.waitUntil(clear());
});

/** @type {(url: string) => Promise<Response | undefined>} */
const copyOf = async (url) => (await caches.open(CACHE)).match(url, { ignoreVary: true });

/** The page comes from the network first, so that a new release is seen at once. @param {Request} request */
async function page(request) {
  const copy = await copyOf(PAGE);
  if (!copy) return fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, copy));
  const fresh = fetch(request).then(
    (response) => (response.status < 500 ? response : copy),
    () => copy,
  );
  return /** @type {Promise<Response>} */ (Promise.race([fresh, late]));
}

worker.addEventListener('fetch', (event) => {
  const { request } = event;
  const [url] = request.url.split(/[?#]/);
  if (request.mode === 'navigate' && (url === scope || url === PAGE)) event.respondWith(page(request));
  else if (KEPT.has(url)) event.respondWith(copyOf(url).then((copy) => copy ?? fetch(request)));
});
