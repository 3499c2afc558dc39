// The player against a bare <video>, and its memory. Arguments: `--quick` only tries it out; `--footage FILE` is
// used in place of generated video; `seek`, `play`, `scrub` or `export` runs just that part.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { chromium } from 'playwright'
import { launchOptions } from '../tests/support/browser-flags.mjs'
import { scratchFolder } from '../tests/support/folders.ts'
import { bt709Tags, runFfmpeg, toBt709 } from '../tests/support/media.ts'
import { launchBrowser, openEditor } from '../tests/support/page.ts'
import { startRigHost } from '../tests/support/playback.ts'
import { seeded } from '../tests/support/random.ts'

const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean' }, footage: { type: 'string' } },
  allowPositionals: true,
})
const size = values.quick
  ? { seconds: 6, rounds: 1, seeks: 8, cuts: 3, longSeconds: 120, scrubs: 40, exportSeconds: 12 }
  : { seconds: 20, rounds: 3, seeks: 40, cuts: 15, longSeconds: 3600, scrubs: 1600, exportSeconds: 600 }
const fps = 30
const folder = scratchFolder()
const random = seeded(5)
const mean = (numbers: number[]) => numbers.reduce((sum, number) => sum + number, 0) / numbers.length
const median = (numbers: number[]) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

function makeVideo(name: string, width: number, height: number, seconds: number) {
  const picture = values.footage
    ? ['-stream_loop', '-1', '-i', values.footage]
    : ['-f', 'lavfi', '-i', `testsrc2=s=${width}x${height}:r=${fps}`]
  const sound = ['-f', 'lavfi', '-i', 'sine=r=48000', '-map', '0:v', '-map', '1:a', '-ac', '2']
  const video = ['-vf', `fps=${fps},scale=${width}:${height},${toBt709}`, '-preset', 'veryfast', '-g', '60']
  runFfmpeg([
    ...picture,
    ...sound,
    ...video,
    ...bt709Tags,
    '-t',
    `${seconds}`,
    '-movflags',
    'faststart',
    join(folder, name),
  ])
}

const mashOf = (clips: object[], width = 1280, height = 720) => ({ width, height, fps, tracks: [{ clips }] })

function report(name: string, figures: string, value: number, most: number, unit: string) {
  console.log(
    `${name}: ${figures}: ${value.toFixed(2)}${unit} (at most ${most}${unit}: ${value <= most ? 'met' : 'MISSED'})`,
  )
}

/** Runs `measure` on the whole editor and on a bare video of the same size, in turns. */
async function compare(
  mash: object,
  inEditor: (page) => Promise<number>,
  inVideo: (page) => Promise<number>,
) {
  const browser = await launchBrowser()
  const editor = await openEditor(browser, host)
  await editor.evaluate((mash) => element.load(mash), mash)
  const { width } = await editor.locator('mm-screen canvas').boundingBox()
  host.routes['/bare.html'] = `<video src="720.mp4" preload="auto" width="${width}"></video>`
  const bare = await browser.newPage()
  await bare.addInitScript('window.__name = (value) => value')
  await bare.goto(`${host.url}/bare.html`)
  await bare.waitForFunction(() => (window.video = document.querySelector('video')).readyState === 4)
  const results = { own: [], bare: [] }
  // The first round warms both up, and lets the timeline draw its filmstrips.
  for (let round = 0; round <= size.rounds; round++) {
    results.own.push(await inEditor(editor))
    results.bare.push(await inVideo(bare))
  }
  await browser.close()
  return [median(results.own.slice(1)), median(results.bare.slice(1))]
}

async function seek() {
  const times = Array.from(
    { length: size.seeks },
    () => (random.whole(0, size.seconds * fps - 2) + 0.5) / fps,
  )
  // Each is timed up to the animation frame that shows the picture.
  const timed = (page, isBare: boolean) =>
    page.evaluate(
      async ([times, isBare]) => {
        const began = performance.now()
        for (const time of times) {
          if (isBare) video.currentTime = time
          await (isBare ? new Promise((resolve) => (video.onseeked = resolve)) : element.seek(time))
          await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
        }
        return (performance.now() - began) / times.length
      },
      [times, isBare],
    )
  const [own, bare] = await compare(
    mashOf([{ content: { src: '720.mp4' } }]),
    (page) => timed(page, false),
    (page) => timed(page, true),
  )
  report('Random seek', `${own.toFixed(1)} ms against ${bare.toFixed(1)} ms`, own / bare, 1.2, '×')
}

async function play() {
  const clips = Array.from({ length: size.cuts }, () => ({
    duration: 1,
    content: { src: '720.mp4', trim: random.between(0, size.seconds - 1) },
  }))
  // Frames are counted against the time that passed, so a stall counts as dropped frames too.
  const dropped = (page, isBare: boolean) =>
    page.evaluate(
      async ([seconds, fps, isBare]) => {
        const player = isBare ? video : element
        if (isBare)
          await new Promise((resolve) => Object.assign(video, { onseeked: resolve, currentTime: 0 }))
        else await element.seek(0)
        await player.play()
        const shown = new Map<number, number>()
        for (let time = 0; time < seconds - 0.1;) {
          time = await new Promise((resolve) =>
            isBare
              ? video.requestVideoFrameCallback((_, { mediaTime }) => resolve(mediaTime))
              : requestAnimationFrame(() => resolve(element.currentTime)),
          )
          if (time > 0.05 && !shown.has(time)) shown.set(time, performance.now())
        }
        player.pause()
        const moments = [...shown.values()]
        return Math.max(0, 100 * (1 - (shown.size - 1) / (((moments.at(-1) - moments[0]) / 1000) * fps)))
      },
      [size.cuts, fps, isBare],
    )
  const [own, bare] = await compare(
    mashOf(clips),
    (page) => dropped(page, false),
    (page) => dropped(page, true),
  )
  report(
    'Dropped frames, a cut each second',
    `${own.toFixed(1)}% against ${bare.toFixed(1)}%`,
    own - bare,
    2,
    ' points',
  )
}

/** Samples the resident memory of all the browser's processes while `work` runs, and compares two of its quarters. */
async function memory(name: string, work: (browser) => Promise<() => Promise<unknown>>) {
  // A private window keeps a site's files in memory, so this one has a profile on disk.
  const browser = await chromium.launchPersistentContext(scratchFolder(), launchOptions)
  const session = await browser.browser().newBrowserCDPSession()
  const run = await work(browser)
  const samples = []
  let running = true
  const done = run().finally(() => (running = false))
  while (running) {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo')
    const sizes = execFileSync('ps', ['-o', 'rss=', '-p', processInfo.map(({ id }) => id).join()], {
      encoding: 'utf8',
    })
    samples.push(sizes.split('\n').reduce((sum, line) => sum + Number(line), 0) / 1024)
    await Promise.race([done, new Promise((resolve) => setTimeout(resolve, values.quick ? 50 : 500))])
  }
  await browser.close()
  const quarter = (index: number) =>
    mean(samples.slice((samples.length * index) / 4, (samples.length * (index + 1)) / 4))
  const figures = `by quarters ${[0, 1, 2, 3].map((index) => quarter(index).toFixed(0)).join(', ')} MB, last over second`
  report(name, figures, quarter(3) / quarter(1), 1.1, '×')
}

const scrub = () =>
  memory(`Memory, scrubbing ${size.longSeconds / 60} minutes of source`, async (browser) => {
    const page = await openEditor(browser, host)
    await page.evaluate((mash) => element.load(mash), mashOf([{ content: { src: 'long.mp4' } }]))
    const times = Array.from({ length: size.scrubs }, () => random.between(0, size.longSeconds))
    return () =>
      page.evaluate(async (times) => {
        for (const time of times) await element.seek(time)
      }, times)
  })

const exportLong = () =>
  memory(`Memory, exporting ${size.exportSeconds} s to disk`, async (browser) => {
    const page = await host.open(browser)
    const clips = Array.from({ length: size.exportSeconds / 4 }, () => ({
      duration: 4,
      content: { src: 'long.mp4', trim: random.between(0, size.longSeconds - 4) },
    }))
    return () =>
      page.evaluate(
        async (given) => {
          const { sources } = rig
          await (
            await loadExport()
          ).exportLocally({ mash: await sources.settle(given), sources, output: { outputType: 'video' } })
        },
        mashOf(clips, 320, 180),
      )
  })

const parts = Object.entries({ seek, play, scrub, export: exportLong }).filter(
  ([name]) => !positionals.length || positionals.includes(name),
)
if (parts.some(([name]) => name === 'seek' || name === 'play')) makeVideo('720.mp4', 1280, 720, size.seconds)
if (parts.some(([name]) => name === 'scrub' || name === 'export')) {
  makeVideo('short.mp4', 640, 360, 4)
  const loops = ['-stream_loop', `${size.longSeconds / 4 - 1}`, '-i', join(folder, 'short.mp4')]
  runFfmpeg([...loops, '-c', 'copy', '-movflags', 'faststart', join(folder, 'long.mp4')])
}
const host = await startRigHost(folder)
for (const [, run] of parts) await run()
host.close()
