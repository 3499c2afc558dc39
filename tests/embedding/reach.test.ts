import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { distFolder, projectFolder } from '../support/folders.ts'
import { launchBrowser, openEditor, openUrl, startHost } from '../support/page.ts'
import { measureLoad } from '../support/size.ts'

let browser, host
before(async () => ([browser, host] = await Promise.all([launchBrowser(), startHost()])))
after(() => Promise.all([browser.close(), host.close()]))

const read = (...path: string[]) => readFileSync(join(...path), 'utf8')
const scripts = () =>
  readdirSync(join(distFolder, 'client')).filter((name) => name.endsWith('.js') && name !== 'lit.js')

test('the modules import in Node, and nothing bare but lit', async () => {
  for (const name of ['media-masher.js', 'media-masher-player.js'])
    assert.equal(Object.keys(await import(pathToFileURL(join(distFolder, 'client', name)).href)).length, 1)
  const imports = scripts().flatMap((name) => [
    ...read(distFolder, 'client', name).matchAll(/(?:[}*]\s?from|(?:^|;)import|\bimport\()"([^".][^"]*)"/g),
  ])
  assert.deepEqual([...new Set(imports.map(([, name]) => name))], ['lit'])
})

test('the empty editor keeps to its budget', async () => {
  const { files, bytes, rounds } = await measureLoad(browser, 'media-masher')
  assert.ok(files[0].bytes <= 10_000, `The entry module is ${files[0].bytes} bytes`)
  assert.ok(bytes <= 70_000, `The empty editor is ${bytes} bytes`)
  assert.ok(rounds <= 3, `It takes ${rounds} rounds`)
})

test('every phrase has five languages with the same blanks, and one meaning', () => {
  const blanks = (text: string) => [...new Set(text.match(/\{\w+\}/g))].sort()
  const english = new Map()
  const folder = join(projectFolder, 'json', 'phrases')
  for (const file of readdirSync(folder))
    for (const [id, texts] of Object.entries<Record<string, string>>(JSON.parse(read(folder, file)))) {
      assert.deepEqual(Object.keys(texts).sort(), ['ar', 'de', 'en', 'es', 'zh'], id)
      for (const text of Object.values(texts))
        assert.deepEqual(text && blanks(text), blanks(texts.en), `${id}: ${text}`)
      assert.equal(english.get(id) ?? texts.en, texts.en, `${file} gives "${id}" another meaning`)
      english.set(id, texts.en)
    }
  assert.deepEqual(
    Object.keys(JSON.parse(read(distFolder, 'client/json/phrases.zh.json'))).sort(),
    [...english.keys()].sort(),
  )
})

test('at 400 px, by touch and in Arabic, every control is in reach and no English shows', async () => {
  const page = await openEditor(
    browser,
    host,
    { attributes: 'dir="rtl" lang="ar" local phrases="./client/json/phrases.ar.json"' },
    { viewport: { width: 400, height: 800 }, hasTouch: true, isMobile: true },
  )
  await page.evaluate(() => element.load({ tracks: [{ clips: [{ duration: 60 }] }] }))
  const controls = await page.locator('button:visible, select:visible, input:visible').evaluateAll((nodes) =>
    nodes.map((node) => ({
      ...node.getBoundingClientRect().toJSON(),
      name: node.ariaLabel ?? node.labels[0]?.textContent ?? '',
    })),
  )
  assert.ok(controls.length > 20)
  assert.deepEqual(
    controls.filter(({ left, right }) => left < 0 || right > 400),
    [],
  )
  assert.deepEqual(
    controls.filter(({ name }) => /[a-z]{3}/.test(name)),
    [],
  )
  const [left, right] = await Promise.all(
    ['left', 'right'].map((span) => page.locator(`[part=inspector-header-${span}]`).boundingBox()),
  )
  assert.ok(left.x > right.x)
  await page
    .getByRole('button', { name: await page.evaluate(() => element.phrase({ id: 'play' })), exact: true })
    .tap()
  await page.waitForFunction(() => element.currentTime > 0)
  await page.close()
})

test('the standalone page gives the picture much of a large screen, in the language of the browser', async () => {
  host.routes['/@mashermedia/api/apis.json'] = []
  const page = await openUrl(browser, `${host.url}/@mashermedia/index.html`, {
    viewport: { width: 1920, height: 1080 },
    locale: 'es-MX',
  })
  await page.getByRole('button', { name: 'Reproducir', exact: true }).waitFor()
  const { width } = await page.locator('mm-player canvas').first().boundingBox()
  assert.ok(width > 860, `The picture is ${width} px wide`)
  assert.deepEqual(
    await page.evaluate(() => [document.documentElement.lang, document.documentElement.scrollHeight]),
    ['es', 1080],
  )
  await page.close()
})
