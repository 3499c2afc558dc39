import { build } from 'esbuild'
import { join } from 'node:path'
import type { Browser } from 'playwright'
import { projectFolder } from './folders.ts'
import { startHost } from './page.ts'

/** Makes a browser take `insecure.test`, where WebCodecs is missing, for this machine. */
export const insecureHostFlag = '--host-resolver-rules=MAP insecure.test 127.0.0.1'

/** Serves `folder`, with a page in it whose `window` has the exports of `client/playback/testing/rig.ts`. */
export async function startRigHost(folder: string) {
  await build({
    entryPoints: [join(projectFolder, 'client/playback/testing/rig.ts')],
    outdir: join(folder, 'rig'),
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
  })
  const host = await startHost({ folder })
  host.routes['/rig.html'] = `<!doctype html><link rel="icon" href="data:,"><body><script type="module">
    import * as helpers from './rig/rig.js'
    Object.assign(window, helpers, { __name: (value) => value, rig: helpers.createRig() })</script>`
  return {
    ...host,
    /** With `plainHttp`, the browser must have been launched with `insecureHostFlag`. */
    async open(browser: Browser, { plainHttp = false } = {}) {
      const page = await browser.newPage()
      const faults: string[] = []
      page.on('pageerror', (error) => faults.push(error.message))
      await page.goto(`${plainHttp ? host.url.replace('127.0.0.1', 'insecure.test') : host.url}/rig.html`)
      await page.waitForFunction('window.rig')
      return Object.assign(page, { faults })
    },
  }
}

/** Splits the interleaved samples that `mixDown` gives. */
export function channelsOf(base64: string): Float32Array[] {
  const samples = new Float32Array(new Uint8Array(Buffer.from(base64, 'base64')).buffer)
  return [0, 1].map((side) => samples.filter((_, index) => index % 2 === side))
}
