import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { scratchFolder } from '../../../tests/support/folders.ts'
import {
  clickTimes,
  frameNumber,
  makeNumberedVideo,
  probeFile,
  readFrames,
  readSound,
} from '../../../tests/support/media.ts'
import { launchBrowser, startHost } from '../../../tests/support/page.ts'
import { frameSums, renderIn } from '../../../tests/support/render.ts'

const folder = scratchFolder()
const make = (name, args = [], options = {}) =>
  makeNumberedVideo(join(folder, name), {
    seconds: 3,
    gop: 15,
    args: ['-sc_threshold', '0', ...args],
    ...options,
  })
const mashOf = (...clips) => ({ width: 192, height: 108, fps: 30, tracks: [{ clips }] })
const run = (first, count) => Array.from({ length: count }, (_, at) => first + at)
const plain = make('plain.mp4', ['-crf', '30', '-preset', 'medium'], { clicks: [1] })

test('whole groups are copied from unlike encodings and containers, and the join is frame-exact in FFmpeg and Chromium', async () => {
  const others = [make('base.mp4', ['-profile:v', 'baseline']), make('other.mkv'), make('late.ts')]
  const clips = [plain, ...others].map((src, at) => ({
    duration: 2,
    content: { src, trim: [0.2, 0.5, 0, 1][at] },
  }))
  const { file, segments, warnings } = await renderIn(folder, mashOf(...clips), {
    file: 'copied.mp4',
    copy: true,
  })
  assert.deepEqual([segments, warnings], [{ rendered: 2, cached: 0, copied: 4 }, []])
  const numbers = [...run(6, 60), ...run(15, 60), ...run(0, 60), ...run(30, 60)]
  assert.deepEqual(readFrames(file).map(frameNumber), numbers)
  assert.deepEqual(frameSums(file).slice(9, 54), frameSums(plain).slice(15, 60))
  assert.ok(Math.abs(clickTimes(readSound(file))[0] - 0.8) < 0.003)
  const [video] = probeFile(file).streams
  assert.deepEqual([video.start_time, video.duration, video.avg_frame_rate], ['0.000000', '8.000000', '30/1'])

  const [browser, host] = await Promise.all([launchBrowser(), startHost({ folder })])
  try {
    const page = await browser.newPage()
    host.routes['/play.html'] = '<video src="copied.mp4" muted></video>'
    await page.goto(`${host.url}/play.html`)
    const tried = [3, 30, 56, 61, 119, 121, 179, 200, 10]
    const shown = await page.evaluate(`(async () => {
      const video = document.querySelector('video')
      const event = (name) => new Promise((resolve, reject) => {
        video.addEventListener(name, resolve, { once: true })
        setTimeout(() => reject(new Error('No ' + name + ' event, at ' + video.currentTime)), 60000)
        video.onerror = () => reject(new Error(video.error.message))
      })
      video.playbackRate = 8
      await Promise.all([event('ended'), video.play()])
      const context = new OffscreenCanvas(12, 1).getContext('2d')
      const numbers = []
      for (const frame of ${JSON.stringify(tried)}) {
        video.currentTime = (frame + 0.5) / 30
        await event('seeked')
        context.drawImage(video, 0, 0, 12, 1)
        const { data } = context.getImageData(0, 0, 12, 1)
        numbers.push([...Array(12).keys()].reduce((sum, bit) => sum + (data[bit * 4] > 127) * 2 ** bit, 0))
      }
      return numbers
    })()`)
    assert.deepEqual(
      shown,
      tried.map((frame) => numbers[frame]),
    )
  } finally {
    await browser.close()
    host.close()
  }
})

test('what is not safe to copy is encoded, and a warning says why', async () => {
  const cases = [
    [
      { content: { src: make('open.mp4', ['-x264-params', 'open-gop=1'], { gop: 14 }), trim: 0.2 } },
      /no whole closed group/,
    ],
    [
      {
        content: {
          src: make('flat-open.mp4', ['-bf', '1', '-x264-params', 'open-gop=1:b-adapt=0']),
          trim: 0.2,
        },
      },
      /no whole closed group/,
    ],
    [{ content: { src: make('small.mp4', [], { width: 96, height: 54 }) } }, /it is 96x54, not 192x108/],
    [{ content: { src: make('fast.mp4', [], { rate: '60' }) } }, /one for one/],
    [{ content: { src: plain }, effects: [{ type: 'grayscale' }] }, /picture is changed/],
  ] as const
  const { file, segments, warnings } = await renderIn(
    folder,
    mashOf(...cases.map(([clip]) => ({ duration: 1.5, ...clip }))),
    { copy: true },
  )
  assert.equal(segments.copied, 0)
  for (const [{ content }, reason] of cases)
    assert.match(
      warnings.find((warning) => warning.includes(content.src)),
      reason,
    )
  assert.deepEqual(readFrames(file).map(frameNumber), [
    ...run(6, 45),
    ...run(6, 45),
    ...run(0, 45),
    ...run(0, 45).map((at) => at * 2),
    ...run(0, 45),
  ])
})
