// What an edit, a scroll and a seek cost the page with 2,000 clips, against 200. `--quick` only tries it out.
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { scratchFolder } from '../tests/support/folders.ts'
import { makeNumberedVideo } from '../tests/support/media.ts'
import { launchBrowser, openEditor, startHost } from '../tests/support/page.ts'

const { values } = parseArgs({
  options: { quick: { type: 'boolean' }, rounds: { type: 'string', default: '3' } },
})
const { quick } = values
const [rounds, steps] = quick ? [1, 10] : [Number(values.rounds), 30]
const counts = [200, 2000]
const limits = { ratio: 1.5, elements: 5000 }

/** Seven in ten are video on a dense track, where an edit moves every later clip. The rest are titles. */
function mashOf(count: number) {
  const shots = Array.from({ length: count * 0.7 }, (_, index) => ({
    duration: 2,
    content: { src: 'count.mp4', trim: index % 7 },
  }))
  const titles = Array.from({ length: count * 0.3 }, (_, index) => ({
    start: index * 4.6,
    duration: 3,
    container: { type: 'text', text: `Title ${index}` },
  }))
  return { width: 640, height: 360, tracks: [{ dense: true, clips: shots }, { clips: titles }] }
}

/** Runs in the page. Each step waits for its frame, so that style, layout and paint are counted too. */
async function act(tracks, [action, steps]: [string, number]) {
  const [scroller, lanes] = ['.scroller', '.lanes'].map((name) => tracks.shadowRoot.querySelector(name))
  for (let step = 0; step < steps; step++) {
    const key = step % 2 ? '.' : ','
    if (action === 'edit')
      lanes.dispatchEvent(
        new KeyboardEvent('keydown', { key, bubbles: true, composed: true, cancelable: true }),
      )
    else if (action === 'scroll') scroller.scrollLeft = step * 137
    else if (action === 'seek') await element.seek(element.duration * ((step * 0.618 + 0.1) % 1))
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
  }
}

function countElements() {
  const within = (root) =>
    [...root.querySelectorAll('*')].reduce(
      (sum, one) => sum + 1 + (one.shadowRoot ? within(one.shadowRoot) : 0),
      0,
    )
  return within(document)
}

async function openSubject(count: number) {
  const page = await openEditor(
    browser,
    host,
    { attributes: 'local' },
    { viewport: { width: 1600, height: 900 } },
  )
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable', { timeDomain: 'threadTicks' })
  const busy = async () =>
    (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value *
    1000
  const tracks = page.locator('mm-tracks')
  await page.evaluate((mash) => element.load(mash), mashOf(count))
  await tracks.locator('.lanes').focus()
  for (const key of ['d', 'd']) await page.keyboard.press(key)
  await tracks.locator('.clip[aria-selected=true][data-kind=video]').waitFor({ state: 'attached' })

  return async function measure(view: string, action: string) {
    for (const key of ['Home', 'Shift+Z']) await page.keyboard.press(key)
    if (view === 'close') await tracks.evaluate((view) => view.zoomTo(2, 0))
    // The change of view has pictures of its own to finish.
    await tracks.evaluate(act, ['rest', 20])
    const before = await busy()
    await tracks.evaluate(act, [action, steps])
    return { cost: ((await busy()) - before) / steps, elements: await page.evaluate(countElements) }
  }
}

const folder = scratchFolder()
makeNumberedVideo(join(folder, 'count.mp4'), { seconds: 10, clicks: [1, 3, 5, 7, 9] })
const [browser, host] = await Promise.all([launchBrowser(), startHost({ folder })])
const subjects = [await openSubject(counts[0]), await openSubject(counts[1])]
const median = (costs: number[]) => costs.toSorted((a, b) => a - b)[costs.length >> 1]

console.log('| View | Action | 200 clips, ms | 2,000 clips, ms | Ratio | Most elements |')
console.log('| --- | --- | --- | --- | --- | --- |')
const cases = ['close edit', 'close scroll', 'close seek', 'whole edit', 'whole seek'].map((name) =>
  name.split(' '),
)
for (const [view, action] of cases) {
  const results = subjects.map(() => [])
  // The first round warms the caches of both.
  for (let round = 0; round <= rounds; round++)
    for (const [index, measure] of subjects.entries()) results[index].push(await measure(view, action))
  const [few, many] = results.map((list) => median(list.slice(1).map(({ cost }) => cost)))
  const elements = Math.max(...results.flat().map((result) => result.elements))
  const missed = many / few > limits.ratio || elements >= limits.elements
  const ratio = `${(many / few).toFixed(2)}${missed ? ' (missed)' : ''}`
  console.log(`| ${view} | ${action} | ${few.toFixed(2)} | ${many.toFixed(2)} | ${ratio} | ${elements} |`)
  if (missed && !quick) process.exitCode = 1
}
await browser.close()
host.close()
