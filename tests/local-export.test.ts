import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, test } from 'node:test'
import { scratchFolder } from './support/folders.ts'
import {
  clickTimes,
  colorDistance,
  ffmpegPath,
  frameNumber,
  makeNumberedVideo,
  pixelAt,
  probeFile,
  readFrames,
  readSound,
  runFfmpeg,
} from './support/media.ts'
import { launchBrowser } from './support/page.ts'
import { insecureHostFlag, startRigHost } from './support/playback.ts'

const folder = scratchFolder()
const mash = {
  width: 192,
  height: 108,
  fps: 25,
  tracks: [
    {
      clips: [
        { duration: 0.6, content: { src: 'numbers.mp4', trim: 2 } },
        { duration: 0.6, content: { src: 'numbers.mp4', trim: 0.2 } },
      ],
    },
    { clips: [{ duration: 1.2, content: { color: '#008800' }, container: { y: 0.15, height: 0.3 } }] },
  ],
}
const count = (from: number, length: number, step = 1) =>
  Array.from({ length }, (_, index) => from + index * step)
const numbers = [...count(50, 15), ...count(5, 15)]
let browser, host, page

before(async () => {
  makeNumberedVideo(join(folder, 'numbers.mp4'), { rate: '25', seconds: 3, clicks: [0.5, 2.3] })
  host = await startRigHost(folder)
  browser = await launchBrowser([insecureHostFlag])
  page = await host.open(browser)
})
after(async () => {
  await browser?.close()
  host?.close()
})

async function exported(output, { given = mash as object, on = page } = {}) {
  const { base64, type, progress } = await on.evaluate(
    async ([given, output]) => {
      const { sources } = rig
      const progress = []
      const request = { mash: await sources.settle(given, { allowMissing: true }), sources, output }
      const blob = await (
        await loadExport()
      ).exportLocally({ ...request, onProgress: (share) => progress.push(share) })
      return { base64: await toBase64(blob), type: blob.type, progress }
    },
    [given, output],
  )
  const file = join(folder, `out.${output.format}`)
  writeFileSync(file, Buffer.from(base64, 'base64'))
  return { file, type, progress }
}

function assertClicks(file: string, expected: number[]) {
  const found = clickTimes(readSound(file))
  assert.equal(found.length, expected.length, `${found}`)
  assert.ok(
    found.every((time, index) => Math.abs(time - expected[index]) < 0.003),
    `${found} against ${expected}`,
  )
}

for (const format of ['mp4', 'webm', 'mov'])
  test(`${format} has the right frames, colour and sound`, async () => {
    const { file, type, progress } = await exported({ outputType: 'video', format, crf: 12 })
    const frames = readFrames(file)
    assert.deepEqual(frames.map(frameNumber), numbers)
    assert.ok(
      colorDistance(pixelAt(frames[20], 0.5, 0.1), [0, 136, 0]) <= 3,
      `${pixelAt(frames[20], 0.5, 0.1)}`,
    )
    const [{ pix_fmt, color_space, color_range, r_frame_rate }, { sample_rate, channels }] =
      probeFile(file).streams
    assert.deepEqual(
      [pix_fmt, color_space, color_range, r_frame_rate, sample_rate, channels],
      ['yuv420p', 'bt709', 'tv', '25/1', '48000', 2],
    )
    assertClicks(file, [0.3, 0.9])
    assert.equal(type, `video/${format.replace('mov', 'quicktime')}`)
    assert.deepEqual([progress, progress.at(-1)], [progress.toSorted((a, b) => a - b), 1])
    const bytes = readFileSync(file)
    if (format !== 'webm') assert.ok(bytes.indexOf('moov') < bytes.indexOf('mdat'))
  })

test('takes a range, a size and a rate', async () => {
  const { file } = await exported({ outputType: 'video', format: 'mp4', from: 0.4, to: 1, width: 96, fps: 5 })
  const frames = readFrames(file)
  assert.deepEqual([frames[0].width, frames[0].height, frames.map(frameNumber)], [96, 54, [60, 5, 10]])
  assertClicks(file, [0.5])
})

test('writes an image and sound alone, on plain HTTP too, and offers only what it can', async () => {
  const on = await host.open(browser, { plainHttp: true })
  const formats = (where) => where.evaluate(async () => (await loadExport()).localFormats())
  assert.deepEqual(await formats(on), ['wav', 'png', 'jpg'])
  assert.ok((await formats(page)).includes('webm'))
  const image = await exported({ outputType: 'image', format: 'png', time: 0.8 }, { on })
  assert.deepEqual(readFrames(image.file).map(frameNumber), [10])
  const sound = await exported({ outputType: 'audio', format: 'wav' }, { on })
  assert.equal(readSound(sound.file).length, 57600)
  assertClicks(sound.file, [0.3, 0.9])
  await assert.rejects(
    exported({ outputType: 'video', format: 'mp4' }, { on }),
    /cannot export mp4 video of 192x108/,
  )
})

test('normalises loudness, limiting the peaks that would clip', async () => {
  runFfmpeg([
    '-f',
    'lavfi',
    '-i',
    "aevalsrc='sin(2*PI*500*t)*(0.03+0.3*between(t,1,1.004))':d=2",
    join(folder, 'quiet.wav'),
  ])
  const given = { tracks: [{ clips: [{ content: { src: 'quiet.wav' } }] }] }
  const { file } = await exported({ outputType: 'audio', format: 'wav', loudness: -14 }, { given })
  const { stderr } = spawnSync(ffmpegPath, ['-i', file, '-af', 'ebur128=peak=sample', '-f', 'null', '-'], {
    encoding: 'utf8',
  })
  const [loudness, peak] = [/I: +(\S+) LUFS/g, /Peak: +(\S+) dBFS/g].map((pattern) =>
    Number([...stderr.matchAll(pattern)].at(-1)[1]),
  )
  assert.ok(
    Math.abs(loudness + 14) <= 0.5 && peak <= -1.4 && peak > -3,
    `${loudness} LUFS with a peak of ${peak} dB`,
  )
})

test('streams into a chosen file, which a cancelled export leaves as it was', async () => {
  const found = await page.evaluate(async (given) => {
    const { sources } = rig
    const { exportLocally } = await loadExport()
    const file = await (await navigator.storage.getDirectory()).getFileHandle('chosen.webm', { create: true })
    const request = {
      mash: await sources.settle(given),
      sources,
      file,
      output: { outputType: 'video', format: 'webm' },
    }
    const result = await exportLocally(request)
    const before = await toBase64(await file.getFile())
    const stop = new AbortController()
    const error = await exportLocally({
      ...request,
      signal: stop.signal,
      onProgress: () => stop.abort(),
    }).catch(({ name }) => name)
    return { result, error, before, after: await toBase64(await file.getFile()) }
  }, mash)
  assert.deepEqual([found.result, found.error, found.after], [undefined, 'AbortError', found.before])
  writeFileSync(join(folder, 'chosen.webm'), Buffer.from(found.before, 'base64'))
  assert.deepEqual(readFrames(join(folder, 'chosen.webm')).map(frameNumber), numbers)
})

test('refuses a missing file, a bad range and a kind that it lacks', async () => {
  const video = { outputType: 'video', format: 'webm' }
  const given = { tracks: [{ clips: [{ duration: 1, content: { src: 'gone.mp4' } }] }] }
  await assert.rejects(
    exported(video, { given }),
    /tracks\[0\]\.clips\[0\]\.content\.src: gone\.mp4 could not be fetched/,
  )
  await assert.rejects(exported({ ...video, from: 9 }), /outputs\[0\]\.from: 9 s is past the end/)
  await assert.rejects(exported({ outputType: 'video', format: 'gif' }), /cannot export gif/)
  assert.deepEqual(page.faults, [])
})
