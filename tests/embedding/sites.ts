import { build } from 'esbuild'
import { after, before, describe } from 'node:test'
import type { Browser, Page } from 'playwright'
import { projectFolder } from '../support/folders.ts'
import { editorHtml, launchBrowser, openUrl, startHost, type Host } from '../support/page.ts'

/**
 * Lit as it was at 3.2.0, whose own ranges would otherwise bring in its newest parts. Its private `_$LH` is empty, since
 * Lit's CDN bundles give that other keys than its npm package does.
 */
async function oldestLit(): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: "export * from 'lit-3.2'; export const _$LH = {}", resolveDir: projectFolder },
    absWorkingDir: projectFolder,
    alias: {
      'lit-html': 'lit-html-3.2',
      'lit-element': 'lit-element-4.1',
      '@lit/reactive-element': 'reactive-element-2.0',
    },
    bundle: true,
    format: 'esm',
    write: false,
  })
  return outputFiles[0].text
}

export interface Site {
  browser: Browser
  page: Page & { faults: string[] }
  /** Serves the page. */
  host: Host
  /** Serves `@mashermedia/`. */
  library: Host
  /** The URL of the page's folder. */
  folder: string
  isOldest: boolean
  /** Goes to a page made by `editorHtml`, and waits for `mm-ready`. */
  visit(options?: Parameters<typeof editorHtml>[0] & { headers?: Record<string, string> }): Promise<void>
  /** The requests for a path since the last visit. */
  asked(path: string): Host['requests']
  /** The messages of `mm-error` since the last visit. */
  errors(): Promise<string[]>
}

/** Runs a suite at both ends of what we support. `site.test` is a name for loopback that is no secure context. */
export function onEachSite(suite: (site: Site) => void) {
  let browser: Browser
  before(async () => {
    browser = await launchBrowser(['--no-proxy-server', '--host-resolver-rules=MAP site.test 127.0.0.1'])
  })
  after(() => browser.close())

  for (const isOldest of [false, true])
    describe(
      isOldest ? 'on plain HTTP, from another origin, with Lit 3.2.0' : 'on one origin, with the newest Lit',
      () => {
        const site = { isOldest } as Site
        before(async () => {
          const host = await startHost()
          const library = isOldest ? await startHost() : host
          if (isOldest) library.routes['/lit.js'] = await oldestLit()
          const folder = `${isOldest ? host.url.replace('127.0.0.1', 'site.test') : host.url}/site/`
          const urls = {
            base: `${library.url}/@mashermedia/`,
            lit: isOldest ? `${library.url}/lit.js` : undefined,
          }
          let count = 0
          const visit: Site['visit'] = async ({ headers = {}, ...options } = {}) => {
            const name = `page-${++count}.html`
            host.routes[`/site/${name}`] = (_, response) =>
              response.writeHead(200, headers).end(editorHtml({ ...urls, ...options }))
            host.requests.length = library.requests.length = 0
            if (!site.page) return void (site.page = await openUrl(browser, folder + name))
            site.page.faults.length = 0
            await site.page.goto(folder + name)
            await site.page.waitForFunction(() => 'element' in window)
          }
          Object.assign(site, {
            browser,
            host,
            library,
            folder,
            visit,
            asked: (path) =>
              [...new Set([host, library])].flatMap(({ requests }) =>
                requests.filter((each) => each.path === path),
              ),
            errors: () =>
              site.page.evaluate(() =>
                events.filter(({ type }) => type === 'mm-error').map(({ detail }) => detail.message),
              ),
          })
        })
        after(async () => {
          await site.page?.close()
          site.host.close()
          site.library.close()
        })
        suite(site)
      },
    )
}
