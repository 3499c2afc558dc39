import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { before, describe, test } from 'node:test'
import { Command, compileFilters, output } from '../../ffmpeg/index.ts'
import { colorDistance, runFfmpeg } from '../../tests/support/media.ts'
import { planCut } from './cut.ts'
import { frameTimes, packetIndex } from './packets.ts'
import { openVideo, showPicture } from './picture.ts'
import {
  at,
  bars,
  cornersOf,
  makeFiles,
  numberedFrames,
  probe,
  quadrantColors,
  quadrants,
  runStreams,
  withMatrix,
} from './testing/files.ts'

const whole = { from: 0, to: Infinity }

describe('openVideo', () => {
  const x264 = '-c:v libx264 -preset veryfast -g 12 -sc_threshold 0 -bf 2 -b_strategy 0'
  const steady = (number: number) => number / 25
  const gaps = (number: number) => number / 25 + (number > 22 ? 3 : 0) + (number > 47 ? 12 : 0)
  const gapped = `${bars()},setpts='PTS+(3*gt(N,22)+12*gt(N,47))/TB'`
  const withSound = `${bars()},setpts=PTS+0.4/TB[out0];sine=d=5:r=48000[out1]`
  /** How each is made, when its frames show, and the first that does. */
  const kinds: Record<string, [string, string, (number: number) => number, number?]> = {
    'b-frames.mp4': [bars(), x264, steady],
    'ntsc.mov': [bars('30000/1001'), x264, (number) => (number * 1001) / 30000],
    'fine-time-base.mp4': [bars(), `${x264} -bf 0 -video_track_timescale 23040000`, steady],
    'open-gop.mp4': [bars(), `${x264} -x264-params open-gop=1`, steady],
    'hevc.mp4': [bars(), '-c:v libx265 -preset ultrafast -x265-params keyint=12:log-level=none', steady],
    'gaps.mp4': [gapped, x264, gaps],
    'gaps.mkv': [gapped, x264, gaps],
    'fragments.mp4': [bars(), `${x264} -movflags frag_keyframe+empty_moov`, steady],
    'recording.webm': [bars(), '-c:v libvpx -deadline realtime -g 12 -live 1', steady],
    'late.ts': [bars(), `${x264} -output_ts_offset 1000`, steady],
    'wrapping.ts': [bars(), `${x264} -output_ts_offset 95440`, steady],
    'sound-first.ts': [withSound, `${x264} -c:a s302m -ac 2 -strict -2`, (number) => steady(number) + 0.4],
    'sound-first.mkv': [withSound, `${x264} -c:a pcm_s16le`, (number) => steady(number) + 0.4],
    'interlaced.mpg': [
      `${bars()},setfield=tff`,
      '-c:v mpeg2video -q:v 2 -g 12 -bf 2 -flags +ildct+ilme -f vob',
      steady,
    ],
    'prores.mov': [bars(), '-c:v prores', steady],
    'xvid.avi': [bars(), '-c:v mpeg4 -q:v 2 -g 12 -bf 2', steady],
    'h264.avi': [bars(), x264, steady],
    'flash.flv': [bars(), x264, steady],
    'windows.wmv': [bars(), '-c:v wmv2 -q:v 2 -g 12', steady],
    'theora.ogv': [bars(), '-c:v libtheora -q:v 8 -g 12', steady],
    'bare.h264': [bars(), x264, steady],
    'animated.gif': [bars(), '', steady],
    'animated.apng': [bars(), '', steady],
  }
  before(() => {
    makeFiles(
      Object.fromEntries(
        Object.entries(kinds).map(([name, [filters, options]]) => [name, [filters, options]]),
      ),
    )
    runFfmpeg(['-ss', '0.72', '-i', at('b-frames.mp4'), '-c', 'copy', at('edit-list.mp4')])
    withMatrix(at('gaps.mp4'), 'turned.mp4', [0, 1, -1, 0])
    writeFileSync(at('joined.ts'), Buffer.concat([readFileSync(at('late.ts')), readFileSync(at('late.ts'))]))
  })
  const cases = {
    ...kinds,
    'turned.mp4': kinds['gaps.mp4'],
    'edit-list.mp4': ['', '', (number) => steady(number - 18), 18],
  }

  for (const [name, [, , timeOf, first = 0]] of Object.entries(cases)) {
    test(`holds the right frames at the right times in ${name}`, async () => {
      const file = await probe(at(name))
      const count = name === 'ntsc.mov' ? 120 : 100
      const numbers = Array.from({ length: count - first }, (_, index) => first + index)
      const times = frameTimes(await packetIndex(file))
      assert.equal(times.length, numbers.length)
      numbers.forEach((number, index) =>
        assert.ok(
          Math.abs(times[index] - timeOf(number)) < 0.0006,
          `frame ${number} is listed at ${times[index]}`,
        ),
      )
      assert.ok(
        Math.abs(file.facts.duration - Math.max(timeOf(count), file.audio ? 5 : 0)) < 0.01,
        `it lasts ${file.facts.duration}`,
      )

      const showing = (time: number) => numbers.findLast((number) => timeOf(number) <= time + 0.001) ?? first
      const starts = [
        0,
        timeOf(23) - 0.01,
        timeOf(35),
        timeOf(48) - 0.01,
        timeOf(48),
        timeOf(71),
        timeOf(85),
        60,
      ]
      const streams = await numberedFrames(
        starts.map((from) => openVideo(file, { from, to: from + 0.2, threads: 1 })),
      )
      streams.forEach((frames, index) => {
        const [from, to] = [showing(starts[index]), showing(starts[index] + 0.2)]
        const wanted = frames.filter(({ number }) => number >= from && number <= to)
        assert.deepEqual(
          wanted.map(({ number }) => number),
          numbers.slice(from - first, to - first + 1),
          `from ${starts[index]}`,
        )
        for (const { number, time } of wanted)
          assert.ok(Math.abs(time - timeOf(number)) < 0.0006, `frame ${number} is at ${time}`)
        assert.ok(frames.at(-1).number <= to + 1, 'it stops at the end')
        if (!/\.(h264|gif|apng|mpg|wmv)$/.test(name))
          assert.ok(frames[0].number >= from - 30, `it seeks: ${frames[0].number} for ${from}`)
      })
    })
  }

  test('plays on through a transport stream whose clock jumps', async () => {
    const file = await probe(at('joined.ts'))
    assert.equal(file.facts.duration, 8)
    const [frames] = await numberedFrames([openVideo(file, { from: 5, to: 5.1 })])
    assert.deepEqual(frames.at(-1), { time: 5.08, number: 27 })
  })

  test('keeps one size and one count through a recording that changes size', async () => {
    makeFiles({
      'large.h264': [`${bars()},scale=192:64`, '-preset ultrafast'],
      'small.h264': [bars(), '-preset ultrafast'],
    })
    runFfmpeg(['-i', `concat:${at('small.h264')}|${at('large.h264')}`, '-c', 'copy', at('resized.ts')])
    const file = await probe(at('resized.ts'))
    const [frames] = await numberedFrames([
      openVideo(file, whole).filter('trim', { start_frame: 98, end_frame: 102 }),
    ])
    assert.deepEqual(
      frames.map(({ number }) => number),
      [98, 99, 0, 1],
    )
  })
})

describe('showPicture', () => {
  const size = { width: 64, height: 48 }
  const yuv = (matrix: string, range = 'tv', format = 'yuv420p', frame = '64x48', alpha = '255') =>
    `${quadrants(frame, 0.08, alpha)},scale=out_color_matrix=${matrix}:out_range=${range}:flags=accurate_rnd,format=${format}`
  const tags = (matrix: string, range = 'tv') => `-colorspace ${matrix} -color_range ${range}`
  const x264 = '-c:v libx264 -preset ultrafast -qp 1'
  const vp9 = '-c:v libvpx-vp9 -lossless 1 -deadline realtime'
  const halfClear = 'if(X,255,128)'
  const kinds: Record<string, [string, string]> = {
    '709.mp4': [yuv('bt709'), `${x264} ${tags('bt709')}`],
    '601.mp4': [yuv('bt601'), `${x264} ${tags('smpte170m')} -color_primaries smpte170m -color_trc smpte170m`],
    '601-hd.mp4': [yuv('bt601', 'tv', 'yuv420p', '64x720'), `${x264} ${tags('bt470bg')}`],
    'untagged-sd.mp4': [
      `${yuv('bt601', 'tv', 'yuv420p', '64x718')},setparams=range=unknown:colorspace=unknown`,
      x264,
    ],
    'untagged-hd.mp4': [
      `${yuv('bt709', 'tv', 'yuv420p', '64x720')},setparams=range=unknown:colorspace=unknown`,
      x264,
    ],
    'full-709.mp4': [yuv('bt709', 'pc'), `${x264} ${tags('bt709', 'pc')}`],
    'full-709.webm': [yuv('bt709', 'pc'), `${vp9} ${tags('bt709', 'pc')}`],
    'full-10-bit.mkv': [yuv('bt709', 'pc', 'yuv420p10le'), `${x264} ${tags('bt709', 'pc')}`],
    'motion-jpeg.avi': [yuv('bt601', 'pc', 'yuvj422p'), '-c:v mjpeg -q:v 1'],
    '2020-matrix.mp4': [
      yuv('bt2020', 'tv', 'yuv420p10le'),
      `${x264} ${tags('bt2020nc')} -color_primaries bt709`,
    ],
    'odd.webm': [yuv('bt709', 'tv', 'yuv420p', '61x47'), `${vp9} ${tags('bt709')}`],
    'prores.mov': [
      yuv('bt709', 'tv', 'yuv422p10le'),
      `-c:v prores ${tags('bt709')} -color_primaries bt709 -color_trc bt709`,
    ],
    'rgb.mp4': [quadrants(), '-c:v libx264rgb -qp 0'],
    'alpha-prores.mov': [
      yuv('bt709', 'tv', 'yuva444p10le', '64x48', halfClear),
      `-c:v prores_ks ${tags('bt709')} -color_primaries bt709 -color_trc bt709`,
    ],
    'alpha-vp9.webm': [yuv('bt601', 'tv', 'yuva420p', '64x48', halfClear), vp9],
    'alpha-vp8.webm': [
      yuv('bt601', 'tv', 'yuva420p', '64x48', halfClear),
      '-c:v libvpx -auto-alt-ref 0 -qmin 0 -qmax 1 -crf 1',
    ],
    'alpha-png.mov': [quadrants('64x48', 0.08, halfClear), '-c:v png -pix_fmt rgba'],
  }
  /** Grey at 203 cd/m², black, grey at 20 cd/m², and white at 1000 cd/m². */
  const levels = (a: number, b: number, c: number) =>
    `color=s=2x2:d=0.08,format=yuv444p10le,geq=lum='64+876*if(Y,if(X,${c},${b}),if(X,0,${a}))':cb=512:cr=512,scale=64x48:flags=neighbor,format=yuv420p10le`
  const hdr = `${x264} ${tags('bt2020nc')} -color_primaries bt2020 -color_trc`
  const flat = (color: string, matrix: string) =>
    `color=${color}:s=64x48:d=0.08,format=gbrp,scale=out_color_matrix=${matrix},format=yuv420p10le`
  before(() =>
    makeFiles({
      ...kinds,
      'anamorphic.mp4': [`${yuv('bt709', 'tv', 'yuv420p', '32x48')},setsar=2`, `${x264} ${tags('bt709')}`],
      'pq.mp4': [levels(0.5807, 0.357, 0.7518), `${hdr} smpte2084`],
      'hlg.mp4': [levels(0.75, 0.3393, 1), `${hdr} arib-std-b67`],
      // Display P3's numbers for sRGB's (200, 60, 60).
      'p3.mp4': [flat('0xb94742', 'bt709'), `${x264} ${tags('bt709')} -color_primaries smpte432`],
      'combed.mp4': [
        `color=s=64x48:d=0.2,geq=lum='if(mod(Y,2),16,235-40*N)':cb=128:cr=128,setfield=tff`,
        `${x264} -flags +ildct`,
      ],
      'ramp.mkv': [`color=s=50x8:d=0.04,format=gbrp,geq=r=5*X:g=5*X:b=5*X`, '-c:v ffv1 -pix_fmt bgr0'],
    }),
  )

  const show = (file, options = {}) =>
    showPicture(openVideo(file, { ...whole, threads: 1 }), file, { size, format: 'gbrap', ...options })
  const rgba = (streams) => runStreams(streams.map((stream) => stream.filter('format', 'rgba')))

  /** Reads raw planes by BT.709's own formula, so that FFmpeg's conversions are not their own judge. */
  function planarCorners(bytes: Buffer, format: string, { width, height }): number[][] {
    const shrink = format.includes('420') ? 2 : 1
    const [luma, chroma] = [width * height, (width * height) / shrink ** 2]
    return [
      [1, 1],
      [3, 1],
      [1, 3],
      [3, 3],
    ].map(([across, down]) => {
      const [x, y] = [Math.floor((across * width) / 4), Math.floor((down * height) / 4)]
      const inChroma = Math.floor(y / shrink) * (width / shrink) + Math.floor(x / shrink)
      const [a, b, c] = [bytes[y * width + x], bytes[luma + inChroma], bytes[luma + chroma + inChroma]]
      const alpha = /yuva|gbrap/.test(format) ? bytes[luma + 2 * chroma + y * width + x] : undefined
      if (format.startsWith('gbr')) return [c, a, b, alpha]
      const [level, u, v] = [((a - 16) * 255) / 219, ((b - 128) * 255) / 224, ((c - 128) * 255) / 224]
      return [level + 1.5748 * v, level - 0.1873 * u - 0.4681 * v, level + 1.8556 * u, alpha].map(
        (value) => value && Math.round(value),
      )
    })
  }

  for (const name of Object.keys(kinds)) {
    test(`keeps the colours of ${name} in every format`, async () => {
      const file = await probe(at(name))
      assert.equal(file.facts.hasAlpha, name.startsWith('alpha'))
      const targets = ['yuv420p', 'yuva420p', 'yuv444p', 'yuva444p', 'gbrp', 'gbrap'].flatMap((format) => [
        { format, size },
        { format, size: format.includes('420') ? { width: 90, height: 36 } : { width: 45, height: 71 } },
      ])
      const results = await runStreams(targets.map((target) => show(file, target)))
      targets.forEach(({ format, size }, index) =>
        planarCorners(results[index], format, size).forEach((pixel, corner) => {
          const where = `${format} ${size.width}: ${pixel} for ${quadrantColors[corner]}`
          assert.ok(colorDistance(quadrantColors[corner], pixel) <= 2, where)
          if (pixel[3] !== undefined)
            assert.ok(Math.abs(pixel[3] - (file.facts.hasAlpha && corner % 2 === 0 ? 128 : 255)) <= 1, where)
        }),
      )
    })
  }

  test('adds no filter to a picture that is already right', async () => {
    const file = await probe(at('709.mp4'))
    assert.equal(compileFilters(output(show(file, { format: 'yuv420p' }), 'out.mp4')), '')
    const crop = { x: 0.25, y: 0.25, width: 0.5, height: 0.5 }
    const filters = compileFilters(output(show(file, { format: 'yuv420p', crop }), 'out.mp4'))
    assert.deepEqual(filters.match(/\w+(?==)(?<=[\],]\w+)/g), ['crop', 'scale', 'format', 'setsar'])
  })

  const turns: [string, number[], number[]][] = [
    ['a quarter turn', [0, 1, -1, 0], [2, 0, 3, 1]],
    ['a half turn', [-1, 0, 0, -1], [3, 2, 1, 0]],
    ['three quarters', [0, -1, 1, 0], [1, 3, 0, 2]],
    ['a mirror', [-1, 0, 0, 1], [1, 0, 3, 2]],
    ['an upended mirror', [1, 0, 0, -1], [2, 3, 0, 1]],
    ['a turned mirror', [0, 1, 1, 0], [0, 2, 1, 3]],
    ['the other turned mirror', [0, -1, -1, 0], [3, 1, 2, 0]],
    ['89 degrees', [0.0175, 0.9998, -0.9998, 0.0175], [2, 0, 3, 1]],
    ['10 degrees', [0.985, 0.174, -0.174, 0.985], [0, 1, 2, 3]],
    ['zeros', [0, 0, 0, 0], [0, 1, 2, 3]],
    ['a flat matrix', [1, 1, 1, 1], [0, 1, 2, 3]],
  ]
  test('applies display matrices, and crops the upright picture', async () => {
    const files = await Promise.all(
      turns.map(([name, matrix]) => probe(withMatrix(at('709.mp4'), `${name}.mp4`, matrix))),
    )
    const topRight = { x: 0.55, y: 0.05, width: 0.4, height: 0.4 }
    const results = await rgba(files.flatMap((file) => [show(file), show(file, { crop: topRight })]))
    turns.forEach(([name, [a, b], order], index) => {
      const { width, height } = files[index].facts
      assert.deepEqual([width, height], Math.abs(b) > Math.abs(a) ? [48, 64] : [64, 48], name)
      order.forEach((color, corner) => {
        assert.ok(
          colorDistance(quadrantColors[color], cornersOf(results[index * 2], size)[corner]) <= 2,
          name,
        )
        assert.ok(
          colorDistance(quadrantColors[order[1]], cornersOf(results[index * 2 + 1], size)[corner]) <= 2,
          name,
        )
      })
    })
  })

  test('leaves no display matrix for a player to apply again', async () => {
    for (const matrix of [
      [0, 1, -1, 0],
      [0.985, 0.174, -0.174, 0.985],
    ]) {
      const file = await probe(withMatrix(at('709.mp4'), 'marked.mp4', matrix))
      await new Command(output(show(file, { format: 'yuv420p' }), at('encoded.mp4'))).run()
      const { video } = await probe(at('encoded.mp4'))
      assert.deepEqual([video.hasMatrix, video.frames], [false, 2])
    }
  })

  test('gives anamorphic video square pixels, turned or not', async () => {
    const [plain, turned] = await Promise.all(
      [at('anamorphic.mp4'), withMatrix(at('anamorphic.mp4'), 'turned.mp4', [0, 1, -1, 0])].map((path) =>
        probe(path),
      ),
    )
    assert.deepEqual(
      [plain.facts.width, plain.facts.height, turned.facts.width, turned.facts.height],
      [64, 48, 48, 64],
    )
    const [list] = await runStreams([show(plain)], { f: 'framecrc' })
    assert.match(String(list), /64x48\n#sar 0: 1\/1/)
  })

  test('tone-maps PQ and HLG alike, and converts wide gamuts', async () => {
    const files = await Promise.all(['pq.mp4', 'hlg.mp4', 'p3.mp4'].map((name) => probe(at(name))))
    const [pq, hlg, p3] = (await rgba(files.map((file) => show(file)))).map((pixels) =>
      cornersOf(pixels, size),
    )
    for (const corners of [pq, hlg])
      [228, 0, 97, 255].forEach((level, corner) =>
        assert.ok(
          colorDistance([level, level, level], corners[corner]) <= 3,
          `${corners[corner]} for ${level}`,
        ),
      )
    assert.ok(colorDistance([200, 60, 60], p3[0]) <= 3, String(p3[0]))
  })

  test('removes combing and keeps the frame rate', async () => {
    const [pixels] = await rgba([show(await probe(at('combed.mp4')))])
    assert.equal(pixels.length, 5 * 64 * 48 * 4)
    const row = (y: number) => pixels[((2 * 48 + y) * 64 + 32) * 4]
    assert.ok(Math.abs(row(20) - row(21)) < 8, `${row(20)} and ${row(21)}`)
  })

  test('crops between pixels', async () => {
    const file = await probe(at('ramp.mkv'))
    const lefts = [20, 20.25, 20.5, 20.8]
    const strip = { width: 80, height: 2 }
    const results = await rgba(
      lefts.map((left) => show(file, { size: strip, crop: { x: left / 50, y: 0, width: 0.2, height: 1 } })),
    )
    lefts.forEach((left, index) => {
      const mean =
        Array.from({ length: 48 }, (_, x) => results[index][(16 + x) * 4]).reduce((a, b) => a + b) / 48
      assert.ok(Math.abs(mean - 5 * (left + 4.5)) < 0.5, `${mean} at ${left}`)
    })
  })
})

test('a planned cut stays inside the picture, and its edges land within a pixel', () => {
  for (let seed = 1; seed < 2000; seed++) {
    const share = (salt: number) => (Math.sin(seed * salt) * 1e4 + 1e4) % 1
    const source = { width: 16 + Math.floor(share(1) * 2000), height: 2 }
    const size = { width: 1 + Math.floor(share(2) * 2000), height: 2 }
    const width = 0.2 + share(3) * 0.8
    const crop = { x: share(4) * (1 - width), y: 0, width, height: 1 }
    const { outer, scaled, inner } = planCut(source, crop, size, seed % 2 === 0)
    assert.ok(
      outer.x >= 0 &&
        outer.x + outer.width <= source.width &&
        inner.x >= 0 &&
        inner.x + inner.width <= scaled.width,
    )
    const place = (fraction: number) =>
      ((fraction * source.width - outer.x) * scaled.width) / outer.width - inner.x
    assert.ok(
      Math.abs(place(crop.x)) <= 1 && Math.abs(place(crop.x + width) - size.width) <= 1,
      `seed ${seed}`,
    )
  }
})
