import assert from 'node:assert/strict'
import { after, before, test } from 'node:test'
import { scratchFolder } from './support/folders.ts'
import { makeFootage } from './support/footage.ts'
import { flatDifference, snapshotAt, ssim } from './support/likeness.ts'
import { readFrames } from './support/media.ts'
import { launchBrowser, openEditor, startHost } from './support/page.ts'
import { caseFrames, randomMash } from './support/random-mash.ts'
import { renderIn } from './support/render.ts'

const folder = scratchFolder()
const seed = Number(process.env.MEDIA_MASHER_SEED ?? 1)
const { mash, cases } = randomMash(seed, await makeFootage(folder))
const tried = cases.flatMap((name, at) =>
  [2, 5].map((into) => ({ name, frame: at * caseFrames + into, preview: undefined })),
)
let [browser, host, exported] = []

before(async () => {
  ;[browser, host] = await Promise.all([launchBrowser(), startHost({ folder })])
  exported = readFrames((await renderIn(folder, mash, { crf: 8 })).file)
  const page = await openEditor(browser, host)
  await page.evaluate(`element.load(${JSON.stringify(mash)})`)
  for (const each of tried) each.preview = await snapshotAt(page, each.frame / mash.fps)
  assert.deepEqual(
    await page.evaluate(`events.filter(({ type }) => type === 'mm-error').map(({ detail }) => detail)`),
    [],
  )
})

after(async () => {
  await browser.close()
  host.close()
})

function compare(lateness: number) {
  const results = tried.map(({ name, frame, preview }) => {
    const other = exported[frame - lateness]
    return { name, frame, ssim: ssim(preview, other), flat: flatDifference(preview, other) }
  })
  return { results, failures: results.filter(({ ssim, flat }) => !(ssim >= 0.97 && flat <= 3)) }
}

test('the export equals the preview, for every feature alone and combined', (context) => {
  const { results, failures } = compare(0)
  context.diagnostic(
    `${results.length} frames: least SSIM ${Math.min(...results.map(({ ssim }) => ssim)).toFixed(4)}, flat colours within ${Math.max(...results.map(({ flat }) => flat)).toFixed(1)}`,
  )
  assert.equal(exported.length, cases.length * caseFrames)
  assert.deepEqual(failures, [])
})

test('the same comparison fails when the export is a frame late', (context) => {
  const { failures } = compare(1)
  context.diagnostic(`${failures.length} of ${tried.length} frames fail`)
  const caught = new Set(failures.map(({ name }) => name))
  for (const name of ['plain', 'speed', 'moving', 'zooming', 'crossfade', 'wipe', 'slide', 'filledText'])
    assert.ok(caught.has(name), name)
})
