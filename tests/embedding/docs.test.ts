import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, test } from 'node:test'
import { projectFolder } from '../support/folders.ts'
import { editorHtml, launchBrowser, openUrl, startHost } from '../support/page.ts'

let browser, host, page
before(async () => ([browser, host] = await Promise.all([launchBrowser(), startHost()])))
after(() => Promise.all([browser.close(), host.close()]))

function pageFor(language: string, code: string): string {
  if (code.startsWith('<!doctype')) return code.replaceAll('"/mm/', '"/@mashermedia/')
  if (language === 'js') return editorHtml({ script: `{${code}}\nwindow.finished = true` })
  return editorHtml(language === 'css' ? { head: `<style>${code}</style>` } : { body: code })
}

for (const name of ['embedding.md', 'styling.md'])
  test(`the examples of ${name} run`, async () => {
    const examples = [
      ...readFileSync(join(projectFolder, 'docs', name), 'utf8').matchAll(/```(html|js|css)\r?\n(.*?)```/gs),
    ]
    assert.ok(examples.length > 2)
    host.routes['/film.json'] = { tracks: [{ clips: [{}] }] }
    for (const [, language, code] of examples) {
      host.routes['/example.html'] = pageFor(language, code)
      if (page) await page.reload()
      else page = await openUrl(browser, `${host.url}/example.html`)
      await page.waitForFunction(() => 'element' in window)
      if (language === 'js') await page.waitForFunction(() => 'finished' in window)
      const errors = await page.evaluate(() =>
        events.filter(({ type }) => type === 'mm-error').map(({ detail }) => detail.message),
      )
      assert.deepEqual([errors, page.faults], [[], []], code)
    }
  })
