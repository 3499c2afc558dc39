import assert from 'node:assert/strict'
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { after, before, describe, test } from 'node:test'
import sharp from 'sharp'
import { scratchFolder } from './support/folders.ts'
import { colorDistance, makeNumberedVideo, runFfmpeg } from './support/media.ts'
import { launchBrowser } from './support/page.ts'
import { insecureHostFlag, startRigHost } from './support/playback.ts'
import { seeded } from './support/random.ts'

const folder = scratchFolder()
const path = (name: string) => join(folder, name)
const rates = { 24: [24, 1], 25: [25, 1], 29.97: [30000, 1001], 60: [60, 1] }
const frame = { width: 192, height: 108, color: '#ff0000' }
const sourceSeconds = 4
let browser, host

before(async () => {
  for (const [fps, rate] of Object.entries(rates))
    makeNumberedVideo(path(`${fps}.mp4`), { rate: rate.join('/') })
  host = await startRigHost(folder)
  browser = await launchBrowser([insecureHostFlag])
})
after(async () => {
  await browser?.close()
  host?.close()
})

/** A mash of random cuts, and the source frame that the contract puts on each of its frames. */
function randomCuts(seed: number, fps: number, count: number, longest = 0.4) {
  const random = seeded(seed)
  const [numerator, denominator] = rates[fps] ?? [fps, 1]
  const toFrame = (seconds) => Math.round((seconds * numerator) / denominator + 1e-6)
  const expected = []
  const cuts = []
  let start = 0
  const clips = Array.from({ length: count }, () => {
    const source = random.pick(Object.keys(rates))
    const content = {
      src: `${source}.mp4`,
      trim: random.between(0, 3),
      speed: random.pick([1, 1, 1, 0.5, 1.7]),
    }
    const clip = { start, duration: random.between(longest / 3, longest), content }
    const [first, end] = [toFrame(start), toFrame((start += clip.duration))]
    const sourceRate = rates[source][0] / rates[source][1]
    cuts.push(first)
    for (let k = 0; k < end - first; k++) {
      const time = content.trim + ((k * denominator) / numerator) * content.speed
      expected.push(
        Math.min(Math.ceil(sourceSeconds * sourceRate) - 1, Math.floor((time + 0.001) * sourceRate + 1e-6)),
      )
    }
    return clip
  })
  return { mash: { ...frame, fps, tracks: [{ clips }] }, expected, cuts }
}

function numbersAt(page, mash, frames: number[]): Promise<number[]> {
  return page.evaluate(
    async ([mash, frames]) => {
      await rig.load(mash)
      const numbers = []
      for (const frame of frames)
        numbers.push(await rig.playback.seek(frame).then(() => numberOn(rig.playback.canvas)))
      return numbers
    },
    [mash, frames],
  )
}

/** The colours of a snapshot of one source, stretched over the frame. */
function colorsOf(page, content, points: number[][], at = 0): Promise<number[][]> {
  const mash = {
    width: 96,
    height: 96,
    fps: 10,
    color: '#808080',
    tracks: [{ clips: [{ content: { fit: 'stretch', ...content } }] }],
  }
  return page.evaluate(
    async ([mash, points, at]) => {
      await rig.load(mash)
      await rig.playback.seek(at)
      return (await colorsAt(await rig.playback.snapshot(), points)).map((color) => color.slice(0, 3))
    },
    [mash, points, at],
  )
}

function assertColors(found: number[][], expected: number[][], within: number, what: string) {
  const worst = Math.max(...found.map((color, index) => colorDistance(color, expected[index])))
  assert.ok(
    worst <= within,
    `${what}: found ${JSON.stringify(found)}, but expected ${JSON.stringify(expected)}`,
  )
}

// prettier-ignore
const quarters = [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]]
// prettier-ignore
const palette = [[0, 136, 0], [200, 40, 30], [30, 60, 220], [60, 60, 60]]
const [green, red, blue, dark] = palette
const grey = [128, 128, 128]
const paletteImage = () =>
  sharp(Buffer.from(palette.flat()), { raw: { width: 2, height: 2, channels: 3 } }).resize(64, 48, {
    kernel: 'nearest',
  })

function makePaletteVideo(
  name: string,
  { size = '64:48', matrix = 'bt709', range = 'tv', more = '', args = [] } = {},
) {
  const filter = `scale=${size}:flags=neighbor,format=rgb24,scale=out_color_matrix=${matrix}:out_range=${range}:flags=accurate_rnd,format=yuv420p${more}`
  const raw = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', '2x2', '-r', '2', '-i', '-']
  runFfmpeg(
    [...raw, '-vf', filter, '-crf', '4', ...args, path(name)],
    Buffer.from([...palette, ...palette].flat()),
  )
}

const tags = (matrix, primaries, transfer, range = 'tv') => [
  '-colorspace',
  matrix,
  '-color_primaries',
  primaries,
  '-color_trc',
  transfer,
  '-color_range',
  range,
]
const untagged = ',setparams=colorspace=unknown:range=unknown'
const colorCases = {
  'bt709.mp4': { args: tags('bt709', 'bt709', 'bt709') },
  'ntsc.mp4': { matrix: 'bt601', args: tags('smpte170m', 'smpte170m', 'smpte170m') },
  'pal.mp4': { matrix: 'bt601', args: tags('bt470bg', 'bt470bg', 'gamma28') },
  'pal.webm': { matrix: 'bt601', args: tags('bt470bg', 'bt470bg', 'gamma28') },
  'full.mp4': { range: 'pc', args: tags('bt709', 'bt709', 'bt709', 'pc') },
  'ten-bit.webm': { more: ',format=yuv420p10le', args: tags('bt709', 'bt709', 'bt709') },
  '444.mp4': { more: ',format=yuv444p', args: tags('bt709', 'bt709', 'bt709') },
  'matrix-only.mp4': { args: ['-colorspace', 'bt709'] },
  'untagged-small.mp4': { matrix: 'bt601', more: untagged },
  'untagged-small.webm': { matrix: 'bt601', more: untagged },
  'untagged-720.mp4': { size: '960:720', more: untagged },
  'untagged-720.webm': { size: '64:720', more: untagged },
}

/** A copy of an MP4 with another display matrix, of which `a`, `b`, `c` and `d` turn and mirror. */
function withMatrix(from: string, to: string, [a, b, c, d]: number[]) {
  const bytes = readFileSync(path(from))
  const at = bytes.indexOf('tkhd') + 44
  ;[a, b, 0, c, d].forEach((value, index) => bytes.writeInt32BE(value * 65536, at + index * 4))
  writeFileSync(path(to), bytes)
}

before(async () => {
  for (const [name, options] of Object.entries(colorCases)) makePaletteVideo(name, options)
  withMatrix('bt709.mp4', 'turned.mp4', [0, 1, -1, 0])
  withMatrix('bt709.mp4', 'mirrored.mp4', [-1, 0, 0, 1])
  withMatrix('bt709.mp4', 'transposed.mp4', [0, 1, 1, 0])
  withMatrix('bt709.mp4', 'flattened.mp4', [0, 1, 0, 1])
  makePaletteVideo('anamorphic.mp4', { more: ',setsar=2', args: tags('bt709', 'bt709', 'bt709') })
  const halfClear =
    'color=0x0000ff:s=64x48:r=2:d=1,format=yuva420p,geq=lum=lum(X\\,Y):cb=cb(X\\,Y):cr=cr(X\\,Y):a=255*lt(X\\,W/2)'
  runFfmpeg(['-f', 'lavfi', '-i', halfClear, '-c:v', 'libvpx-vp9', path('alpha.webm')])
  runFfmpeg(['-i', path('25.mp4'), '-c', 'copy', '-output_ts_offset', '2', path('late.ts')])
  runFfmpeg(['-ss', '0.6', '-i', path('25.mp4'), '-c', 'copy', path('edit-list.mp4')])
  runFfmpeg([
    '-i',
    path('25.mp4'),
    '-vf',
    'select=lt(n\\,3)+gte(n\\,40)',
    '-vsync',
    'vfr',
    '-t',
    '2',
    path('gappy.mp4'),
  ])
  runFfmpeg(['-i', path('25.mp4'), '-t', '1', path('numbers.gif')])
  runFfmpeg(['-i', path('25.mp4'), '-t', '1', '-c:v', 'mpeg4', path('old.mov')])
  makeNumberedVideo(path('numbers.webm'), { rate: '25', seconds: 2 })
  await paletteImage()
    .withMetadata({ orientation: 6 })
    .jpeg({ quality: 100, chromaSubsampling: '4:4:4' })
    .toFile(path('exif.PNG'))
  writeFileSync(
    path('drawing.svg'),
    '<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 2"><script>window.ran = 1</script><rect width="2" height="2" fill="#008800"/></svg>',
  )
  writeFileSync(path('notes.mp4'), 'These are words, and no video.')
})

for (const plainHttp of [false, true])
  describe(plainHttp ? 'on plain HTTP' : 'with WebCodecs', () => {
    let page
    before(async () => {
      page = await host.open(browser, { plainHttp })
      assert.equal(await page.evaluate(() => 'VideoDecoder' in window), !plainHttp)
    })
    after(async () => {
      assert.deepEqual([...page.faults, ...(await page.evaluate(() => rig.errors))], [])
      await page.close()
    })

    for (const fps of [24, 25, 29.97, 60])
      test(`shows the right frame of sources cut at random in a mash at ${fps} fps`, async () => {
        const { mash, expected, cuts } = randomCuts(Math.round(fps), fps, 6)
        const random = seeded(fps)
        const all = expected.map((_, index) => index)
        const edges = cuts.slice(1).flatMap((cut) => [cut, cut - 1])
        const frames = [...all, ...edges, ...cuts.map(() => random.pick(all))]
        assert.deepEqual(
          await numbersAt(page, mash, frames),
          frames.map((index) => expected[index]),
        )
      })

    test('plays across cuts with a picture on every frame, and stops at the end', async () => {
      const { mash, expected } = randomCuts(7, 25, 5, 0.6)
      const { shown, end } = await page.evaluate(async (mash) => {
        await rig.load(mash)
        const shown = []
        await rig.playThrough((frame) => shown.push([frame, numberOn(rig.playback.canvas)]))
        return { shown, end: rig.playback.frame }
      }, mash)
      assert.equal(end, expected.length)
      assert.ok(shown.length > 3, `only ${shown.length} frames were shown`)
      // A video element runs on a clock of its own, and is sought once it strays by 0.4 s.
      const within = plainHttp ? 45 : 0
      for (const [index, number] of shown)
        assert.ok(
          Math.abs(number - expected[index]) <= within,
          `frame ${index} shows ${number}, not ${expected[index]}`,
        )
    })

    test('shows the exact frame after a pause', async () => {
      const mash = { ...frame, fps: 25, tracks: [{ clips: [{ content: { src: '25.mp4' } }] }] }
      const [index, number] = await page.evaluate(async (mash) => {
        await rig.load(mash)
        await rig.playThrough((frame) => frame >= 8 && rig.playback.pause())
        await rig.playback.seek(rig.playback.frame)
        return [rig.playback.frame, numberOn(rig.playback.canvas)]
      }, mash)
      assert.equal(number, index)
    })

    test('counts from the start that a player shows, through gaps, loops and the end', async () => {
      const cases = [
        [{ src: 'edit-list.mp4' }, { 0: 15, 1: 16, 30: 45 }],
        [{ src: 'gappy.mp4' }, { 2: 2, 39: 2, 40: 40, 3: 2, 1: 1 }],
        [{ src: 'numbers.webm' }, { 13: 13, 49: 49, 90: 49 }],
        [
          { src: 'numbers.gif', loop: true, trim: 0.2 },
          { 0: 5, 19: 24, 20: 0, 47: 2 },
        ],
        // Only WebCodecs can be given a transport stream. A server makes a proxy of one.
        ...(plainHttp ? [] : [[{ src: 'late.ts' }, { 0: 0, 1: 1, 60: 60 }]]),
      ]
      for (const [content, numbers] of cases) {
        const mash = { ...frame, fps: 25, tracks: [{ clips: [{ duration: 4, content }] }] }
        const frames = Object.keys(numbers).map(Number).reverse()
        assert.deepEqual(await numbersAt(page, mash, frames), Object.values(numbers).reverse(), content.src)
      }
    })

    for (const src of Object.keys(colorCases))
      test(`converts only the matrix and range of ${src}`, async () => {
        assertColors(await colorsOf(page, { src }, quarters), palette, 2, src)
        // The quick way, by which the mash plays, is a level further out at most.
        const played = await page.evaluate(async (points) => {
          await rig.playback.seek(6)
          return (await colorsAt(rig.playback.canvas, points)).map((color) => color.slice(0, 3))
        }, quarters)
        assertColors(played, palette, 3, `${src} in the preview`)
      })

    test('shows sources upright, with square pixels and alpha', async () => {
      const cases = {
        'turned.mp4': [[blue, green, dark, red], 48, 64],
        'mirrored.mp4': [[red, green, dark, blue], 64, 48],
        'transposed.mp4': [[green, blue, red, dark], 48, 64],
        'flattened.mp4': [palette, 64, 48],
        'anamorphic.mp4': [palette, 128, 48],
        'alpha.webm': [[[0, 0, 255], grey, [0, 0, 255], grey], 64, 48],
        'exif.PNG': [[blue, green, dark, red], 48, 64],
        'drawing.svg': [[green, grey, green, grey], 4, 2],
      }
      for (const [src, [colors, width, height]] of Object.entries(cases)) {
        assertColors(await colorsOf(page, { src }, quarters), colors, 3, src)
        const facts = await page.evaluate((src) => rig.sources.factsOf(`src:${src}`), src)
        assert.deepEqual([facts.width, facts.height], [width, height], src)
      }
      for (const [src, colors] of [
        ['turned.mp4', [red, red]],
        ['anamorphic.mp4', [dark, dark]],
      ])
        assertColors(
          await colorsOf(page, { src, crop: { left: 0.55, top: 0.55 } }, [
            [0.1, 0.1],
            [0.9, 0.9],
          ]),
          colors,
          3,
          src,
        )
      assert.equal(await page.evaluate(() => window.ran), undefined)
    })
  })

describe('files', () => {
  let page
  const one = (content, more = {}) => ({ ...frame, fps: 25, ...more, tracks: [{ clips: [{ content }] }] })
  const facts = { type: 'video', width: 192, height: 108, duration: 1, hasAudio: false }
  const uploaded = (id, endpoint, ...more) =>
    one(
      { mediaId: id },
      {
        media: [
          {
            id,
            label: endpoint,
            resources: [{ type: 'raw', decoded: facts, request: { endpoint } }, ...more],
          },
        ],
      },
    )
  const proxy = (endpoint, reason) => ({ type: 'proxy', decoded: { reason }, request: { endpoint } })
  const refusal = (mash) =>
    page.evaluate(
      (mash) =>
        rig.load(mash).then(
          () => 'loaded',
          (error) => `${error.name}: ${error.message}`,
        ),
      mash,
    )
  const takeErrors = () => page.evaluate(() => rig.errors.splice(0))
  before(async () => (page = await host.open(browser)))
  after(() => assert.deepEqual(page.faults, []))

  test('refuses a missing file and one that is not media by field and name', async () => {
    assert.equal(
      await refusal(one({ src: 'gone.mp4' })),
      'InputError: tracks[0].clips[0].content.src: gone.mp4 could not be fetched (HTTP 404)',
    )
    assert.match(
      await refusal(one({ src: 'notes.mp4' })),
      /^InputError: tracks\[0\]\.clips\[0\]\.content\.src: notes\.mp4 is not a picture/,
    )
  })

  test('shows a file that has gone as missing, says so once, and recovers', async () => {
    assert.deepEqual(await numbersAt(page, uploaded('lost', 'lost.mp4'), [3, 4]), [0, 0])
    assertColors(
      await page.evaluate(() => colorsAt(rig.playback.canvas, [[0.5, 0.5]])),
      [[127, 29, 29, 255]],
      0,
      'missing',
    )
    assert.deepEqual(await takeErrors(), ['lost.mp4 could not be fetched (HTTP 404)'])
    host.routes['/lost.mp4'] = readFileSync(path('25.mp4'))
    const number = await page.evaluate(async () => {
      rig.sources.retry()
      await rig.playback.seek(9)
      return numberOn(rig.playback.canvas)
    })
    assert.equal(number, 9)
  })

  test('uses a proxy for a codec that it lacks, and says when there is none', async () => {
    await numbersAt(page, uploaded('bare', 'old.mov'), [5])
    assert.deepEqual(await takeErrors(), ['This browser cannot decode the picture of old.mov'])
    assert.deepEqual(await numbersAt(page, uploaded('helped', 'old.mov', proxy('25.mp4', 'codec')), [5]), [5])
    assert.deepEqual(await takeErrors(), [])
  })

  test('plays the proxy of a heavy file, but takes snapshots of the original', async () => {
    assert.deepEqual(
      await numbersAt(page, uploaded('heavy', 'bt709.mp4', proxy('25.mp4', 'heavy')), [5]),
      [5],
    )
    const colors = await page.evaluate(
      async (points) => colorsAt(await rig.playback.snapshot(), points),
      quarters,
    )
    assertColors(
      colors.map((color) => color.slice(0, 3)),
      palette,
      3,
      'snapshot',
    )
  })

  test('reads only ranges of a large file, and copes with a server that ignores them', async () => {
    const noisy = ['-vf', 'pad=640:360,noise=c0s=40:allf=t', '-preset', 'ultrafast', '-g', '5']
    runFfmpeg(['-i', path('25.mp4'), ...noisy, '-qp', '1', path('large.mp4')])
    const bytes = readFileSync(path('large.mp4'))
    const content = { crop: { right: 0.7, bottom: 0.7 }, fit: 'stretch' }
    host.routes['/whole.mp4'] = bytes
    assert.deepEqual(await numbersAt(page, one({ ...content, src: 'whole.mp4' }), [90, 3]), [90, 3])
    let sent = 0
    host.routes['/ranged.mp4'] = (request, response) => {
      const [, from, to] = /(\d+)-(\d*)/.exec(request.headers.range)
      // A server may send less than was asked for, which lets this one count what is really wanted.
      const end = Math.min(bytes.length, Number(from) + 2 ** 18, Number(to || Infinity) + 1)
      sent += end - from
      response
        .writeHead(206, { 'content-range': `bytes ${from}-${end - 1}/${bytes.length}` })
        .end(bytes.subarray(Number(from), end))
    }
    assert.deepEqual(await numbersAt(page, one({ ...content, src: 'ranged.mp4' }), [90]), [90])
    assert.ok(sent < statSync(path('large.mp4')).size * 0.6, `${sent} of ${bytes.length} bytes were read`)
  })

  test('a file that never comes does not hold up the next mash', async () => {
    host.routes['/stuck.mp4'] = () => {}
    await page.evaluate(
      async (mash) => rig.set(await rig.sources.settle(mash)),
      uploaded('stuck', 'stuck.mp4'),
    )
    await page.waitForFunction(() => rig.playback.waiting)
    assert.deepEqual(await numbersAt(page, one({ src: '25.mp4' }), [7]), [7])
  })

  test('carries on when the browser takes its decoder away', async () => {
    const numbers = await page.evaluate(
      async (mash) => {
        const { decode } = VideoDecoder.prototype
        await rig.load(mash)
        VideoDecoder.prototype.decode = function () {
          VideoDecoder.prototype.decode = decode
          throw new DOMException('Codec reclaimed due to inactivity.', 'QuotaExceededError')
        }
        await rig.playback.seek(70)
        return [numberOn(rig.playback.canvas), VideoDecoder.prototype.decode === decode, ...rig.errors]
      },
      one({ src: '25.mp4' }),
    )
    assert.deepEqual(numbers, [70, true])
  })

  test("takes thumbnails from a server's filmstrip, and peaks from its waveform", async () => {
    await paletteImage().png().toFile(path('strip.png'))
    host.routes['/waveform'] = Buffer.of(0, 51, 255, 102)
    const strip = {
      type: 'filmstrip',
      decoded: { count: 2, interval: 0.5, height: 48 },
      request: { endpoint: 'strip.png' },
    }
    const waveform = { type: 'waveform', decoded: { rate: 4 }, request: { endpoint: 'waveform' } }
    const [color, peaks] = await page.evaluate(
      async ([media]) => [
        await colorsAt(await rig.sources.thumbnail(media, 0.7, 24), [[0.5, 0.2]]),
        [...(await rig.sources.peaks(media, 0, 1.5, 3))].map((peak) => Math.round(peak * 10)),
      ],
      uploaded('stripped', 'never-read.mp4', strip, waveform).media,
    )
    assert.deepEqual([color, peaks], [[[...red, 255]], [2, 10, 0]])
  })

  test('makes thumbnails', async () => {
    const found = await page.evaluate(async () => {
      const pictures = await Promise.all(
        [2, 0.5].map((time) => rig.sources.thumbnail('src:25.mp4', time, 54)),
      )
      return pictures.map((picture) => [picture.width, picture.height, numberOn(picture)])
    })
    assert.deepEqual(found, [
      [96, 54, 50],
      [96, 54, 12],
    ])
  })

  test('loops between the in and out points, and plays backwards', async () => {
    const { looped, backwards } = await page.evaluate(
      async (mash) => {
        await rig.load(mash)
        const [looped, backwards] = [[], []]
        rig.playback.loop = true
        await rig.playback.seek(28)
        await rig.playThrough(
          (frame) => looped.push([frame, numberOn(rig.playback.canvas)]) >= 12 && rig.playback.pause(),
        )
        rig.playback.loop = false
        await rig.playThrough((frame) => backwards.push([frame, numberOn(rig.playback.canvas)]), -2)
        return { looped, backwards }
      },
      one({ src: '25.mp4' }, { range: { from: 1, to: 1.28 } }),
    )
    assert.ok(
      looped.every(([index, number]) => index === number && index >= 25 && index < 32),
      `${looped}`,
    )
    assert.ok(
      backwards.length &&
        backwards.every(([index, number], at) => index === number && index < (backwards[at - 1]?.[0] ?? 32)),
    )
  })

  test('keeps few decoders, and frees them all', async () => {
    const { mash, cuts } = randomCuts(3, 25, 30, 0.12)
    const counts = await page.evaluate(
      async ([mash, cuts]) => {
        rig.dispose()
        const made = []
        const watched = (Base) =>
          class extends Base {
            constructor(init) {
              super(init)
              made.push(this)
            }
          }
        Object.assign(window, { VideoDecoder: watched(VideoDecoder), AudioContext: watched(AudioContext) })
        window.stillOpen = () => made.filter(({ state }) => state !== 'closed').length
        const own = createRig()
        await own.load(mash)
        const counts = []
        for (const cut of cuts) counts.push(await own.playback.seek(cut).then(stillOpen))
        await own.playback.seek(0)
        await own.playThrough(() => counts.push(stillOpen()))
        own.dispose()
        return counts
      },
      [mash, cuts],
    )
    assert.ok(Math.max(...counts) > 1 && Math.max(...counts) <= 12, `${counts}`)
    await page.waitForFunction(() => stillOpen() === 0)
  })
})
