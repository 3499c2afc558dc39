import { createReadStream, existsSync, statSync } from 'node:fs'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { extname, join } from 'node:path'
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright'
import { launchOptions } from './browser-flags.mjs'
import { distFolder } from './folders.ts'

export function launchBrowser(args: string[] = []): Promise<Browser> {
  return chromium.launch({ ...launchOptions, args: [...launchOptions.args, ...args] })
}

const types = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.css': 'text/css',
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
}

function sendFile(file: string, request: IncomingMessage, response: ServerResponse) {
  const { size } = statSync(file)
  const [range, from, to] = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '') ?? []
  const start = Number(from ?? 0)
  const end = Math.min(size - 1, Number(to || Infinity))
  if (start > end) return void response.writeHead(size ? 416 : 200).end()
  if (range) response.setHeader('content-range', `bytes ${start}-${end}/${size}`)
  response.writeHead(range ? 206 : 200, { 'accept-ranges': 'bytes', 'content-length': end - start + 1 })
  createReadStream(file, { start, end }).pipe(response)
}

type Route = string | Buffer | object | ((request: IncomingMessage, response: ServerResponse) => unknown)

/**
 * A plain static host on loopback, with ranges and CORS. It has `dist` at `/@mashermedia/` and `folder` at `/`.
 * `routes` come first: text, bytes, JSON or a handler for a path. `requests` lists what was asked.
 */
export async function startHost({ folder = undefined as string | undefined, dist = distFolder } = {}) {
  const routes: Record<string, Route> = {}
  const requests: { method: string; path: string; headers: IncomingMessage['headers']; body: string }[] = []
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://host').pathname)
    response.setHeader('access-control-allow-origin', '*')
    for (const name of ['allow-headers', 'allow-methods', 'expose-headers'])
      response.setHeader(`access-control-${name}`, '*, authorization')
    if (request.method === 'OPTIONS') return response.end()
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString()
    requests.push({ method: request.method, path, headers: request.headers, body })
    response.setHeader('content-type', types[extname(path).toLowerCase()] ?? 'application/octet-stream')
    const route = routes[path]
    if (typeof route === 'function') return route(request, response)
    if (route !== undefined)
      return response.end(typeof route === 'string' || Buffer.isBuffer(route) ? route : JSON.stringify(route))
    const [, inDist] = path.split(/^\/@mashermedia\//)
    const file = inDist ? join(dist, inDist) : folder && join(folder, path)
    if (file && existsSync(file) && statSync(file).isFile()) sendFile(file, request, response)
    else response.writeHead(404).end()
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  const close = () => {
    server.closeAllConnections()
    server.close()
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, routes, requests, close }
}

export type Host = Awaited<ReturnType<typeof startHost>>

/** A page with the import map and one element. `script` runs just after the import, with `element` in scope. */
export function editorHtml({
  base = '/@mashermedia/',
  lit = undefined as string | undefined,
  attributes = '',
  body = undefined as string | undefined,
  script = '',
  head = '',
  entry = 'media-masher',
} = {}) {
  const imports = { lit: lit ?? `${base}client/lit.js`, '@mashermedia/': base }
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1">
<script type="importmap">${JSON.stringify({ imports })}</script>
<script type="module">import '@mashermedia/client/${entry}.js'
const element = document.querySelector('${entry}')
${script}</script>
<style>body { height: 100vh; display: flex; margin: 0 } @media (prefers-color-scheme: dark) { body { background: black } }</style>
${head}<body>${body ?? `<${entry} ${attributes}></${entry}>`}</body></html>`
}

/**
 * Opens a URL in a fresh profile and waits for `mm-ready`. In the page, `element` is the first element to be ready and
 * `events` lists `{type, detail}` of each `mm-` event. `faults` collects uncaught errors.
 */
export async function openUrl(
  browser: Browser,
  url: string,
  context: BrowserContextOptions = {},
  prepare?: (page: Page) => unknown,
) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...context })
  page.setDefaultTimeout(60_000)
  const faults: string[] = []
  page.on('pageerror', (error) => faults.push(error.message))
  // The first line is for functions that tsx has compiled.
  await page.addInitScript(`window.__name = (value) => value
    window.events = []
    for (const type of ['mm-ready', 'mm-change', 'mm-save', 'mm-encode', 'mm-error'])
      addEventListener(type, (event) => {
        events.push({ type, detail: event.detail })
        if (type === 'mm-ready') window.element ??= event.composedPath()[0]
      })`)
  await prepare?.(page)
  await page.goto(url)
  await page
    .waitForFunction(() => 'element' in window)
    .catch((error) => {
      throw new Error(`The element was never ready. ${faults.join(' ')}`, { cause: error })
    })
  return Object.assign(page, { faults })
}

let pageCount = 0

/** Opens `editorHtml(options)` from the root of a host. */
export function openEditor(
  browser: Browser,
  host: Host,
  options: Parameters<typeof editorHtml>[0] = {},
  context: BrowserContextOptions = {},
) {
  const path = `/page-${++pageCount}.html`
  host.routes[path] = editorHtml(options)
  return openUrl(browser, host.url + path, context)
}
