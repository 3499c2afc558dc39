// Takes every picture and sound in the samples folder through the real server and editor. With
// MEDIA_MASHER_FRAMES set to a folder, it leaves there each preview, export and reference side by side.
import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, describe, test } from 'node:test'
import sharp from 'sharp'
import { runCli } from '../support/cli.ts'
import { snapshotAt, ssim } from '../support/likeness.ts'
import { levelOf, probeFile, readFrames, readSound, runFfmpeg, type Frame } from '../support/media.ts'
import { launchBrowser, openUrl } from '../support/page.ts'
import { download, startServer } from '../support/server.ts'

const folder = process.env.MEDIA_MASHER_SAMPLES
const names = readdirSync(folder).filter((name) => !/^\.|\.(tsv|srt|vtt|txt|md)$/i.test(name))
const [longSide, fps, background] = [480, 10, '#3050a0']
let server
let browser
let page

before(async () => {
  server = await startServer()
  browser = await launchBrowser()
  page = await openUrl(browser, `${server.url}/`)
})
after(() => Promise.all([browser?.close(), server?.stop()]))

/** What the folder's SOURCES.tsv says of a file, if there is one. */
function listedFacts(name: string): string {
  const list = readdirSync(folder).includes('SOURCES.tsv')
    ? readFileSync(join(folder, 'SOURCES.tsv'), 'utf8')
    : ''
  return list.split('\n').find((line) => line.startsWith(`${name}\t`)) ?? ''
}

/** The picture by FFmpeg's own rules, or sharp's for a still, with none of the project's code. HEIC has none. */
async function reference(path: string, facts, time: number, { width, height }): Promise<Frame | undefined> {
  if (facts.format === 'heic') return undefined
  const flatten = async (image) => ({
    width,
    height,
    data: await image.flatten({ background }).raw().toBuffer(),
  })
  if (facts.type === 'image') return flatten(sharp(path).autoOrient().resize(width, height, { fit: 'fill' }))
  const { color, codec, interlaced } = facts.video
  const { start_time: start = 0 } = probeFile(path).format
  const filters = [
    interlaced && 'yadif',
    `setpts=PTS-(${start})/TB,tpad=stop=1:stop_mode=clone,settb=AVTB,setpts='if(gt(T,${time + 0.001}),N+1,0)/TB',fps=1`,
    /2084|b67/.test(color.transfer) &&
      `scale=${width}:${height},zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=mobius:desat=0:peak=4.9,zscale=t=bt709,format=gbrp`,
    // An export has half the chroma resolution, which the edges of a test card would show.
    !facts.hasAlpha &&
      !color.fullRange &&
      !/2084|b67/.test(color.transfer) &&
      `scale=${width}:${height}:flags=bicubic+accurate_rnd,format=yuv420p`,
    `scale=${width}:${height}:in_color_matrix=${color.matrix === 'bt709' ? 'bt709' : 'bt601'}:flags=bicubic+accurate_rnd+full_chroma_int,format=rgba`,
  ]
  const decoder = facts.hasAlpha && codec === 'vp9' ? ['-c:v', 'libvpx-vp9'] : []
  const pixels = runFfmpeg([
    '-copyts',
    ...decoder,
    '-i',
    path,
    '-vf',
    filters.filter(Boolean).join(),
    '-frames:v',
    '1',
    '-f',
    'rawvideo',
    '-',
  ])
  return flatten(sharp(pixels, { raw: { width, height, channels: 4 } }))
}

/** The largest difference between the means of a channel, in levels. */
function tint(a: Frame, b: Frame): number {
  const sums = [0, 0, 0]
  a.data.forEach((value, at) => (sums[at % 3] += value - b.data[at]))
  return Math.max(...sums.map(Math.abs)) / (a.width * a.height)
}

/** Milliseconds by which an MP4's sound timestamps wander from the count of samples. Either may place a cut. */
function jitterOf(path: string): number {
  const { packets, streams } = probeFile(path, '-select_streams', 'a:0', '-show_entries', 'packet=pts')
  const [{ codec_tag_string: tag, sample_rate: rate, time_base: base }] = streams
  if (tag !== 'mp4a' || base !== `1/${rate}`) return 0
  const strays = packets.map(({ pts }, index) => ((pts - index * 1024) * 1000) / rate)
  return Math.max(...strays) - Math.min(...strays)
}

async function keepFrames(name: string, frames: Frame[]) {
  const { width, height } = frames[0]
  const images = frames.map(({ data }) =>
    sharp(data, { raw: { width, height, channels: 3 } })
      .png()
      .toBuffer(),
  )
  await sharp(await Promise.all(images), { join: { across: frames.length } }).toFile(
    join(process.env.MEDIA_MASHER_FRAMES, `${name}.png`),
  )
}

for (const name of names) {
  describe(name, () => {
    const path = join(folder, name)
    let facts
    let media
    let mash
    let exported
    let trim = 0

    before(async () => {
      facts = JSON.parse((await runCli(['probe', path])).stdout)
      media = await server.ready((await server.upload(path)).id)
      const zoom = longSide / Math.max(facts.width, facts.height)
      const [width, height] = [facts.width, facts.height].map(
        (side) => 2 * Math.round((side * zoom) / 2) || 64,
      )
      trim = Math.round(facts.duration * 40) / 100
      const clip = {
        duration: Math.min(2, facts.duration - trim) || 0.2,
        content: { mediaId: media.id, trim, fit: 'stretch' },
      }
      mash = { width, height, fps, color: background, media: [media], tracks: [{ clips: [clip] }] }
      const state = await server.encode(mash, [{ outputType: 'video', crf: 8 }])
      assert.equal(state.status, 'done', JSON.stringify(state.error))
      exported = await download(new URL(state.outputs[0].url, server.url).href)
    })

    test('imports with the right facts, a thumbnail and a waveform', async () => {
      const [, width, height] = /display (\d+)x(\d+)/.exec(listedFacts(name)) ?? [
        0,
        facts.width,
        facts.height,
      ]
      const [, duration = facts.duration] = /duration ([\d.]+) s/.exec(listedFacts(name)) ?? []
      const resources = Object.fromEntries(media.resources.map((resource) => [resource.type, resource]))
      const { decoded } = resources.raw
      assert.deepEqual(
        [media.error, decoded.width, decoded.height],
        [undefined, Number(width), Number(height)],
      )
      // An MP3's header may only guess.
      assert.ok(
        Math.abs(decoded.duration - duration) < (facts.format === 'mp3' ? 0.15 : 0.011),
        `it lasts ${decoded.duration}`,
      )
      const wanted = {
        raw: true,
        thumbnail: facts.width,
        filmstrip: facts.type === 'video',
        waveform: facts.hasAudio,
        proxy: facts.proxyReason,
      }
      assert.deepEqual(
        Object.keys(resources).sort(),
        Object.keys(wanted)
          .filter((type) => wanted[type])
          .sort(),
      )
      const fetched = (type: string) => download(new URL(resources[type].request.endpoint, server.url).href)
      if (wanted.thumbnail)
        assert.ok((await sharp(await fetched('thumbnail')).stats()).channels.some(({ stdev }) => stdev > 5))
      if (wanted.waveform)
        assert.equal(readFileSync(await fetched('waveform')).length, Math.ceil(facts.duration * 100))
    })

    test('previews and exports alike, and as a good player shows it', async (context) => {
      await page.evaluate((mash) => element.load(mash), mash)
      const frames = readFrames(exported)
      for (const index of facts.width ? [0, frames.length - 1] : []) {
        const preview = await snapshotAt(page, index / fps)
        const wanted = await reference(path, facts, trim + index / fps, mash)
        if (process.env.MEDIA_MASHER_FRAMES)
          await keepFrames(`${name}-${index}`, [preview, frames[index], wanted ?? preview])
        for (const [what, other] of Object.entries({ preview, ...(wanted && { reference: wanted }) })) {
          const [likeness, shift] = [ssim(frames[index], other), tint(frames[index], other)]
          const report = `frame ${index} against the ${what}: SSIM ${likeness.toFixed(3)}, tint ${shift.toFixed(1)}`
          context.diagnostic(report)
          // Tone mappers differ by design.
          const toneMapped = what === 'reference' && /2084|b67/.test(facts.video?.color.transfer)
          assert.ok(likeness > 0.95 && shift < (toneMapped ? 10 : 2), report)
        }
      }
      assert.deepEqual(
        [page.faults, await page.evaluate(() => events.splice(0).filter(({ type }) => type === 'mm-error'))],
        [[], []],
      )
    })

    test('exports its sound at its own level and time', (context) => {
      const sound = readSound(exported)
      if (!facts.hasAudio) return assert.ok(sound.every((sample) => Math.abs(sample) < 1e-4))
      const left = facts.audio.channels === 6 ? 'c0+0.7071*c2+0.7071*c4' : 'c0'
      const filters = `aresample=48000:async=1:min_hard_comp=0.015:first_pts=0,pan=mono|c0=${left},atrim=${trim}`
      const wanted = new Float32Array(
        new Uint8Array(runFfmpeg(['-i', path, '-vn', '-af', filters, '-f', 'f32le', '-'])).buffer,
      )
      const length = Math.min(wanted.length, sound.length, 48000) - 2400
      if (levelOf(wanted, 0, length / 48000) < -70) return assert.ok(levelOf(sound) < -60)
      const matchAt = (lag: number) =>
        wanted.subarray(1200, length).reduce((sum, sample, at) => sum + sample * sound[1200 + at + lag], 0)
      const matches = Array.from({ length: 961 }, (_, lag) => matchAt(lag - 480))
      const lag = (matches.indexOf(Math.max(...matches)) - 480) / 48
      const louder = levelOf(sound, 0, length / 48000) - levelOf(wanted, 0, length / 48000)
      context.diagnostic(`sound is ${lag.toFixed(2)} ms late and ${louder.toFixed(2)} dB louder`)
      assert.ok(Math.abs(lag) < 3 + jitterOf(path) && Math.abs(louder) < 0.5)
    })
  })
}
