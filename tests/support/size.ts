import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import type { Browser } from 'playwright'
import { distFolder } from './folders.ts'
import { editorHtml, openUrl, startHost } from './page.ts'

/** How long the page must ask for nothing more before a round is answered. */
const quietMilliseconds = 700

/**
 * Opens an empty element, and lists what it loads, gzipped. Answers are held back until the page is quiet, and then
 * all let go together, so each release is one round. Lit counts towards the rounds but not the bytes.
 */
export async function measureLoad(browser: Browser, entry: string) {
  const host = await startHost()
  host.routes['/index.html'] = editorHtml({ entry })
  const files: { name: string; round: number; bytes: number }[] = []
  let round = 1
  let waiting: (() => void)[] = []
  let timer: NodeJS.Timeout
  const release = () => {
    round++
    for (const answer of waiting) answer()
    waiting = []
  }
  const page = await openUrl(browser, `${host.url}/index.html`, {}, (page) =>
    page.route('**/@mashermedia/**', (route) => {
      const path = join(distFolder, route.request().url().split('/@mashermedia/')[1])
      const name = basename(path)
      if (name !== 'lit.js') files.push({ name, round, bytes: gzipSync(readFileSync(path)).length })
      waiting.push(() => route.fulfill({ path }))
      clearTimeout(timer)
      timer = setTimeout(release, quietMilliseconds)
    }),
  )
  await page.waitForLoadState('networkidle')
  await page.close()
  clearTimeout(timer)
  host.close()
  return { files, bytes: files.reduce((sum, { bytes }) => sum + bytes, 0), rounds: files.at(-1).round }
}
