import assert from 'node:assert/strict'
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:http'
import { after, before, describe, test } from 'node:test'
import sharp from 'sharp'
import { defaultLimits } from '../../lib/mash/limits.ts'
import { runCli, waitFor } from '../../tests/support/cli.ts'
import { colorDistance, ffprobePath, probeFile as ffprobeJson, runFfmpeg } from '../../tests/support/media.ts'
import { graphFile } from './fingerprint.ts'
import { packetIndex } from './packets.ts'
import { probeFile } from './probe.ts'
import { readStill } from './still.ts'
import { at, cornersOf, makeFiles, probe, quadrantColors, quadrants } from './testing/files.ts'
import { makeHeic } from './testing/heic.ts'

const size = { width: 64, height: 48 }
const large = Buffer.alloc(2 << 20, 1)
const requests = []
const server = createServer((request, response) => {
  requests.push(request.url)
  response.end(readFileSync(at(request.url.slice(1))))
})
let origin = ''

before(async () => {
  writeFileSync(at('large.bin'), large)
  utimesSync(at('large.bin'), 1000, 1000)
  makeFiles({
    'video.mp4': [`${quadrants()},format=yuv420p`, '-movflags faststart -preset ultrafast'],
    'video.ts': [`${quadrants()},format=yuv420p`, '-c:v libx264 -preset ultrafast'],
    'still.png': [quadrants('64x48', 0.04), '-pix_fmt rgb24'],
    'clear.png': [quadrants('64x48', 0.04, 'if(X,255,128)'), '-pix_fmt rgba'],
    'still.bmp': [quadrants('64x48', 0.04), '-pix_fmt bgr24'],
    'sound.mp3': ['sine=d=3', '-q:a 9 -write_xing 0'],
    'lossless.caf': ['sine=r=48000:d=2', '-c:a alac'],
    'still.hevc': [`${quadrants('64x48', 0.04)},format=yuvj420p`, '-x265-params lossless=1:log-level=none'],
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  origin = `http://127.0.0.1:${server.address().port}`
})
after(() => server.close())

async function assertShows(path: string, colors = quadrantColors, tolerance = 2, options = {}) {
  const file = await probe(path)
  const corners = cornersOf(await readStill(file, { size, ...options }), size)
  colors.forEach((color, corner) =>
    assert.ok(
      colorDistance(color, corners[corner]) <= tolerance,
      `${file.name}: ${corners[corner]} for ${color}`,
    ),
  )
  return file
}

describe('stills', () => {
  const still = () => sharp(at('still.png'))
  const best = { quality: 100, chromaSubsampling: '4:4:4' }

  test('every kind is an image with its own colours, whatever its name', async () => {
    const kinds = {
      jpeg: still().jpeg(best),
      webp: still().webp({ lossless: true }),
      avif: still().avif({ lossless: true, effort: 0 }),
      tiff: still().tiff({ compression: 'lzw' }),
      gif: still().gif(),
      png: still().toColourspace('rgb16').png(),
    }
    for (const [format, image] of Object.entries(kinds)) {
      await image.toFile(at('picture[1].MP4'))
      const file = await assertShows(at('picture[1].MP4'))
      assert.deepEqual(
        [file.format, file.facts.type, file.facts.width, file.facts.height, file.facts.duration],
        [format, 'image', 64, 48, 0],
      )
    }
    assert.equal((await assertShows(at('still.bmp'))).facts.type, 'image')
  })

  test('CMYK and wide-gamut profiles become sRGB', async () => {
    await still().withIccProfile('cmyk').jpeg(best).toFile(at('cmyk.jpg'))
    const file = await probe(at('cmyk.jpg'))
    assert.equal(file.space, 'cmyk')
    // Only this one of the colours can be printed.
    assert.ok(colorDistance(quadrantColors[3], cornersOf(await readStill(file, { size }), size)[3]) <= 8)
    await still().withIccProfile('p3').png().toFile(at('p3.png'))
    await assertShows(at('p3.png'), quadrantColors, 4)
  })

  test('HEIC is turned upright, and its profile applied', async () => {
    const hevc = readFileSync(at('still.hevc'))
    writeFileSync(at('turned.heic'), makeHeic(hevc, size, { quarterTurns: 3 }))
    const { facts } = await assertShows(
      at('turned.heic'),
      [2, 0, 3, 1].map((corner) => quadrantColors[corner]),
      3,
    )
    assert.deepEqual([facts.width, facts.height], [48, 64])
    const { icc } = await sharp(await still().withIccProfile('p3').png().toBuffer()).metadata()
    writeFileSync(at('p3.heic'), makeHeic(hevc, size, { icc }))
    const corners = cornersOf(await readStill(await probe(at('p3.heic')), { size }), size)
    // Display P3's (240, 200, 120) in sRGB.
    assert.ok(colorDistance([248, 198, 106], corners[3]) <= 3, String(corners[3]))
  })

  test('EXIF orientation is applied before the crop', async () => {
    const orders = ['0123', '1032', '3210', '2301', '0213', '2031', '3120', '1302']
    for (const [index, order] of orders.entries()) {
      await still()
        .withMetadata({ orientation: index + 1 })
        .jpeg(best)
        .toFile(at('turned.jpg'))
      const colors = [...order].map((corner) => quadrantColors[corner])
      const { facts } = await assertShows(at('turned.jpg'), colors)
      assert.equal(facts.width, index < 4 ? 64 : 48)
      await assertShows(at('turned.jpg'), Array(4).fill(colors[1]), 2, {
        crop: { x: 0.61, y: 0.13, width: 0.3, height: 0.3 },
      })
    }
  })

  test('alpha stays straight', async () => {
    const colors = quadrantColors.map((color, corner) => [...color, corner % 2 ? 255 : 128])
    const file = await assertShows(at('clear.png'), colors, 2, {
      crop: { x: 0.1, y: 0.1, width: 0.8, height: 0.8 },
    })
    assert.equal(file.facts.hasAlpha, true)
  })

  test('an SVG is drawn sharply at the size that is asked for', async () => {
    const svg =
      '<?xml version="1.0"?><!-- <b> --><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 3"><path d="M0 0h2v3H0z" fill="#080"/></svg>'
    for (const bytes of [svg, Buffer.from(`\ufeff${svg}`, 'utf16le')]) {
      writeFileSync(at('drawing'), bytes)
      const pixels = await readStill(await probe(at('drawing')), { size: { width: 400, height: 300 } })
      assert.deepEqual([...pixels.subarray(199 * 4, 200 * 4), pixels[200 * 4 + 3]], [0, 136, 0, 255, 0])
    }
  })

  test('an animated WebP is a video with its own delays', async () => {
    const frames = quadrantColors.map(([r, g, b]) =>
      sharp({ create: { ...size, channels: 4, background: { r, g, b, alpha: 0.5 } } })
        .png()
        .toBuffer(),
    )
    await sharp(await Promise.all(frames), { join: { animated: true } })
      .webp({ lossless: true, delay: [50, 1000, 0, 70] })
      .toFile(at('moving.webp'))
    for (const [time, frame] of [
      [0, 0],
      [1.04, 1],
      [1.05, 2],
      [9, 3],
    ])
      await assertShows(at('moving.webp'), [[...quadrantColors[frame], 128]], 1, { time })
    const file = await probe(at('moving.webp'))
    assert.deepEqual(
      [file.facts.type, file.facts.duration, ...(await packetIndex(file)).time],
      ['video', 1.22, 0, 0.05, 1.05, 1.15],
    )
  })
})

describe('probing', () => {
  test('a name may hold anything, and its extension means nothing', async () => {
    for (const name of [`-i a 'b' "c" 100%d [x];,.JPG`, 'concat:видео 動画 فيديو.m3u8']) {
      copyFileSync(at('video.mp4'), at(name))
      assert.equal((await assertShows(at(name), quadrantColors, 4)).facts.type, 'video')
    }
  })

  test('cover art is not a picture, and a length comes from the packets', async () => {
    runFfmpeg([
      '-i',
      at('sound.mp3'),
      '-i',
      at('still.png'),
      '-map',
      '0',
      '-map',
      '1',
      '-c',
      'copy',
      '-write_xing',
      '0',
      at('cover.mp3'),
    ])
    const { facts, video } = await probe(at('cover.mp3'))
    assert.deepEqual([facts.type, facts.width, facts.hasAudio, video], ['audio', 0, true, undefined])
    assert.ok(Math.abs(facts.duration - 3.03) < 0.01, String(facts.duration))
    // FFmpeg declares the last packet of 4096 samples as full.
    const { duration } = (await probe(at('lossless.caf'))).facts
    assert.ok(duration >= 2 && duration <= 2.048, String(duration))
  })

  test('a file that was cut short lasts as long as what is left', async () => {
    const { packets } = ffprobeJson(at('video.mp4'), '-show_packets')
    writeFileSync(at('short.mp4'), readFileSync(at('video.mp4')).subarray(0, Number(packets[3].pos)))
    assert.equal((await probe(at('short.mp4'))).facts.duration, 0.12)
  })

  test('the command prints the facts, and exits with 2 for what is not media', async () => {
    const { code, stdout } = await runCli(['probe', at('video.ts')])
    const { type, width, height, duration, fps, hasAudio, video, proxyReason } = JSON.parse(stdout)
    assert.deepEqual(
      [code, type, width, height, duration, fps, hasAudio, video.codec, proxyReason],
      [0, 'video', 64, 48, 0.2, 25, false, 'h264', 'container'],
    )
    const refused = await runCli(['probe', at('large.bin')])
    assert.deepEqual([refused.code, refused.stdout], [2, ''])
    assert.match(
      refused.stderr,
      /^media-masher: .*large\.bin: it is not a video, sound or image file, or it is damaged\n$/,
    )
  })

  test('what is not media is refused by name', async () => {
    const files = {
      'empty.mp4': '',
      'notes.txt': 'Dear diary,\n'.repeat(500),
      'page.svg': '<!doctype html><html><svg></svg></html>',
      'broken.svg': '<svg xmlns="http://www.w3.org/2000/svg"><g',
      'cut.mp4': readFileSync(at('video.mp4')).subarray(0, 300),
      'cut.png': readFileSync(at('still.png')).subarray(0, 20),
      'zeros.mp3': Buffer.alloc(9000),
    }
    for (const [name, bytes] of Object.entries(files)) {
      writeFileSync(at(name), bytes)
      await assert.rejects(probe(at(name)), {
        name: 'InputError',
        code: 'not_media',
        message: new RegExp(`^${name}: [^/]+$`),
      })
    }
    mkdirSync(at('folder'))
    await assert.rejects(probe(at('folder')), { name: 'InputError', message: 'folder: it is not a file' })
    await assert.rejects(probe(at('absent.mp4')), {
      name: 'InputError',
      message: 'absent.mp4: there is no such file',
    })
    const limits = { ...defaultLimits, imagePixels: 3000 }
    await assert.rejects(
      probe(at('still.png'), { limits }),
      /still\.png: .* 3072, past the "imagePixels" limit of 3000/,
    )
  })

  test('lists of other files are refused, and nothing is fetched', async () => {
    const playlist = (target: string) =>
      `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${target}\n#EXT-X-ENDLIST\n`
    const lists = {
      'local.m3u8': playlist('video.ts'),
      'remote.m3u8': playlist(`${origin}/video.ts`),
      'playlist.mp4': playlist('video.ts'),
      'concat.mp4': 'ffconcat version 1.0\nfile video.mp4\n',
    }
    for (const [name, text] of Object.entries(lists)) {
      writeFileSync(at(name), text)
      await assert.rejects(probe(at(name)), { code: 'not_media' })
    }
    // Left to itself, FFmpeg follows them.
    for (const name of ['local.m3u8', 'concat.mp4']) runFfmpeg(['-i', at(name), '-f', 'null', '-'])
    assert.deepEqual(requests, [])
  })

  test('an SVG shows the images that it holds, and none that it only names', async () => {
    const draw = async (content: string, head = '') => {
      writeFileSync(
        at('links.svg'),
        `${head}<svg xmlns="http://www.w3.org/2000/svg" xmlns:xi="http://www.w3.org/2001/XInclude" width="64" height="48">${content}</svg>`,
      )
      const pixels = await probe(at('links.svg')).then(
        (file) => readStill(file, { size }),
        (error) => (assert.equal(error.code, 'not_media'), []),
      )
      return pixels.some((byte) => byte)
    }
    const image = (href: string) => `<image width="64" height="48" href="${href}"/>`
    const square = '<rect xmlns="http://www.w3.org/2000/svg" width="64" height="48"/>'
    writeFileSync(at('square.xml'), square)
    assert.equal(await draw(image(`data:image/png;base64,${readFileSync(at('still.png'), 'base64')}`)), true)
    for (const base of ['', at('/'), `file://${at('/')}`, `${origin}/`]) {
      assert.equal(
        await draw(
          `${image(`${base}still.png`)}<xi:include href="${base}square.xml"><xi:fallback/></xi:include>`,
        ),
        false,
      )
      assert.equal(
        await draw('&other;', `<!DOCTYPE svg [<!ENTITY other SYSTEM "${base}square.xml">]>`),
        false,
      )
    }
    assert.deepEqual(requests, [])
  })

  test('a probed file can be read from an address', async () => {
    for (const name of ['video.mp4', 'still.png']) {
      const file = await probe(at(name))
      const remote = { ...file, path: at('absent'), url: `${origin}/${name}` }
      assert.deepEqual(await readStill(remote, { size }), await readStill(file, { size }))
    }
  })

  test('a cached file needs no ffprobe, and damaged notes do no harm', async (context) => {
    const options = { cacheDirectory: at('cache') }
    const first = await probe(at('video.mp4'), options)
    copyFileSync(at('video.mp4'), at('copy.mp4'))
    process.env.FFPROBE_PATH = at('no-ffprobe')
    context.after(() => (process.env.FFPROBE_PATH = ffprobePath))
    const second = await probe(at('copy.mp4'), options)
    assert.equal(JSON.stringify(second), JSON.stringify({ ...first, path: at('copy.mp4'), name: 'copy.mp4' }))
    assert.deepEqual(await packetIndex(second, options), await packetIndex(first))
    await assert.rejects(probeFile(second), { name: 'FFmpegError', code: 'missing' })

    process.env.FFPROBE_PATH = ffprobePath
    for (const note of readdirSync(at('cache/sources'))) writeFileSync(at(`cache/sources/${note}`), '{"fac')
    assert.deepEqual(await packetIndex(second, options), await packetIndex(first))
    assert.deepEqual(await probe(at('video.mp4'), options), first)
  })

  test('a large file is hashed once, and again when it changes but keeps its size and date', async () => {
    const cacheDirectory = at('hashes')
    const print = async (options = {}) => (await graphFile(at('large.bin'), 'large', options)).fingerprint
    const settled = () => waitFor(() => Date.now() - statSync(at('large.bin')).ctimeMs > 2100)
    await settled()
    const [hashed, uncached] = [await print({ cacheDirectory }), await print()]
    const [note] = readdirSync(at('hashes/sources'))
    writeFileSync(at('note'), '"remembered"')
    renameSync(at('note'), at(`hashes/sources/${note}`))
    assert.equal(await print({ cacheDirectory }), 'remembered')

    writeFileSync(at('same.bin'), large)
    assert.equal((await graphFile(at('same.bin'), 'same', { cacheDirectory })).fingerprint, hashed)
    writeFileSync(at('large.bin'), large.fill(2, 1500000, 1500001))
    utimesSync(at('large.bin'), 1000, 1000)
    await settled()
    assert.ok(![hashed, 'remembered'].includes(await print({ cacheDirectory })))
    assert.notEqual(await print(), uncached)
  })
})
