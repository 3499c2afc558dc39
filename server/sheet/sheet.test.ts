import assert from 'node:assert/strict'
import { copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, join } from 'node:path'
import { describe, test } from 'node:test'
import { defaultLimits } from '../../lib/mash/limits.ts'
import { runCli } from '../../tests/support/cli.ts'
import { scratchFolder } from '../../tests/support/folders.ts'
import {
  colorDistance,
  frameNumber,
  makeNumberedVideo,
  pixelAt,
  readFrames,
  runFfmpeg,
} from '../../tests/support/media.ts'
import { headerLines, headerRowsOf } from './header.ts'
import { contactSheet } from './index.ts'
import { layOutSheet, sampleTimes } from './layout.ts'
import { timeLabel } from './page.ts'

const folder = scratchFolder()
const at = (name) => join(folder, name)
const video = makeNumberedVideo(at('numbered.mp4'), { rate: '5', seconds: 112 })
const bare = { headerRows: [], timeFont: [], thumbsWidth: 96, preferKnownSizes: false }

function region({ width: stride, data }, x, y, width, height) {
  const rows = Array.from({ length: height }, (_, row) =>
    data.subarray(((y + row) * stride + x) * 3).subarray(0, width * 3),
  )
  return { width, height, data: Buffer.concat(rows) }
}

function numbers(file, count, { columns = 8, top = 0, width = 96, height = 54 } = {}) {
  const [page] = readFrames(file)
  const cell = (index) =>
    region(page, (index % columns) * width, top + Math.floor(index / columns) * height, width, height)
  return Array.from({ length: count }, (_, index) => frameNumber(cell(index)))
}

/** The columns between which a part of a page has pixels near `color`. */
function inkSpan({ width, data }, color = [0, 0, 0]) {
  const columns = new Set()
  for (let pixel = 0; pixel < data.length / 3; pixel++)
    if (colorDistance([...data.subarray(pixel * 3, pixel * 3 + 3)], color) < 60) columns.add(pixel % width)
  return columns.size ? [Math.min(...columns), Math.max(...columns)] : undefined
}

describe('pages', () => {
  test('by default, 56 labelled thumbnails on 1920×1080 under a header', async () => {
    const { pages } = await contactSheet(video, at('default.png'))
    const times = Array.from({ length: 56 }, (_, index) => 1 + 2 * index)
    assert.deepEqual(pages, [{ file: at('default.png'), times }])
    const [page] = readFrames(at('default.png'))
    assert.deepEqual([page.width, page.height], [1920, 1080])
    assert.deepEqual(
      numbers(at('default.png'), 56, { top: 110, width: 240, height: 135 }),
      times.map((time) => time * 5),
    )
    assert.deepEqual(
      [0, 1, 2].map((row) => !!inkSpan(region(page, 0, 1 + row * 36, 1920, 36))),
      [true, true, false],
    )
    assert.ok(
      inkSpan(region(page, 180, 110 + 110, 60, 25), [255, 255, 255]),
      'the first thumbnail has a time',
    )
  })

  test('samples are the frames that a player shows, in the order given', async () => {
    const thumbsSamples = [50.1, 0, 0.199, 0.198, 0.1, 50.1, 111.9, 112]
    await contactSheet(video, at('samples.png'), { ...bare, thumbsSamples, thumbsCount: 2 })
    assert.deepEqual(numbers(at('samples.png'), 8), [250, 0, 1, 0, 0, 250, 559, 559])
  })

  test('MPEG-TS with a late start, and long gaps between key frames', async () => {
    const args = ['-output_ts_offset', '5000', '-preset', 'ultrafast', '-bf', '2']
    const late = makeNumberedVideo(at('late.ts'), {
      rate: '25',
      seconds: 20,
      gop: 75,
      width: 960,
      height: 540,
      args,
    })
    const { pages } = await contactSheet(late, at('${formatName}-${startTime}-${duration}.png'), {
      ...bare,
      thumbsInterval: 4.5,
    })
    assert.equal(basename(pages[0].file), 'mpegts-5001-20.png')
    assert.deepEqual(numbers(pages[0].file, 5), [25, 137, 250, 362, 475])
  })

  test('a frame holds over a gap in a variable rate', async () => {
    runFfmpeg([
      '-i',
      video,
      '-t',
      '9',
      '-vf',
      "select='not(between(t,1.5,6.5))'",
      '-fps_mode',
      'vfr',
      at('gap.mp4'),
    ])
    await contactSheet(at('gap.mp4'), at('gap.png'), { ...bare, thumbsSamples: [1, 2, 3, 7] })
    assert.deepEqual(numbers(at('gap.png'), 4), [5, 7, 7, 35])
    const { warnings } = await contactSheet(at('gap.mp4'), at('gap.png'), {
      ...bare,
      thumbsSamples: [1, 4, 5],
    })
    assert.deepEqual([numbers(at('gap.png'), 3), warnings], [[5, 7, 7], []])
  })

  test('pictures that repeat because the rest cannot be decoded get a warning', async () => {
    const spoil = ['-bsf:v', "noise=amount='gte(n,25)'", '-movflags', 'faststart']
    runFfmpeg(['-i', video, '-t', '9', '-an', '-c', 'copy', ...spoil, at('spoilt.mp4')])
    const { warnings } = await contactSheet(at('spoilt.mp4'), at('spoilt.png'), {
      ...bare,
      thumbsSamples: [1, 5.5, 7, 8],
    })
    assert.match(warnings.join(), /spoilt\.mp4 is damaged: from 7 s to 8 s, thumbnails repeat/)
  })

  test('several pages are numbered, or named by a template', async () => {
    const options = { ...bare, thumbsCols: 2, thumbsRows: 1, thumbsCount: 3, backgroundColour: '#f00' }
    const plain = await contactSheet(video, at('new/a.b.jpg'), options)
    assert.deepEqual(readdirSync(at('new')), ['a.b_1.jpg', 'a.b_2.jpg'])
    assert.deepEqual(
      plain.pages.flatMap(({ file, times }) => numbers(file, times.length)),
      [5, 280, 555],
    )
    assert.ok(colorDistance(pixelAt(readFrames(at('new/a.b_2.jpg'))[0], 0.75, 0.5), [255, 0, 0]) < 8)
    const { pages } = await contactSheet(
      video,
      at('${name} ${page} of ${numberOfPages} \\${x}.webp'),
      options,
    )
    assert.deepEqual(
      pages.map(({ file }) => existsSync(file) && basename(file)),
      ['numbered.mp4 1 of 2 ${x}.webp', 'numbered.mp4 2 of 2 ${x}.webp'],
    )
  })

  test('pixel aspect is applied', async () => {
    runFfmpeg(['-i', video, '-t', '0.6', '-vf', 'setsar=2', at('wide.mp4')])
    const { width, height, pages } = await contactSheet(at('wide.mp4'), at('wide.png'), {
      ...bare,
      thumbsRows: 1,
    })
    assert.deepEqual([width, height, pages[0].times], [768, 27, [0.3]])
  })

  test('header text is aligned, layered, and shortened before it collides', async () => {
    const headerRows = [
      'L',
      { text: 'C', align: 'centre' },
      { text: 'R', align: 'right' },
      [{ text: 'long '.repeat(99) }, { text: 'end', align: 'right' }],
      { text: 'end', align: 'right' },
    ]
    const titleFont = [{ color: '#f00', offsetY: 0, offsetX: 5 }, {}]
    await contactSheet(video, at('header.png'), {
      ...bare,
      headerRows,
      titleFont,
      margin: 10,
      thumbsCount: 1,
    })
    const [page] = readFrames(at('header.png'))
    const row = (index, from = 0) => region(page, from, 10 + index * 36, 768 - from, 36)
    const [[left], centre, [, right]] = [0, 1, 2].map((index) => inkSpan(row(index)))
    assert.ok(
      left >= 10 && left < 15 && right <= 758 && right > 753 && Math.abs(centre[0] + centre[1] - 768) < 5,
    )
    assert.equal(inkSpan(row(2), [255, 0, 0])[1], right + 5)
    const from = inkSpan(row(4))[0] - 8
    assert.deepEqual(row(3, from), row(4, from))
    assert.ok(inkSpan(row(3))[0] < 15)
  })
})

test('layout follows from whichever sizes are given', () => {
  for (const [options, expected] of [
    [{}, '8×7 of 240×135 on 1920×1080'],
    [{ preferKnownSizes: false }, '8×7 of 240×135 on 1920×1055'],
    [{ imageWidth: 1280 }, '8×7 of 160×90 on 1280×740'],
    [{ imageWidth: 1280, thumbsRows: 6 }, '8×6 of 160×90 on 1280×720'],
    [{ imageWidth: 1000, thumbsWidth: 300 }, '3×7 of 300×169 on 1000×1293'],
    [{ imageWidth: 1000, thumbsCols: 3 }, '3×7 of 333×187 on 1000×1419'],
    [{ thumbsHeight: 90, imageHeight: 500, headerHeight: 50 }, '8×5 of 160×90 on 1280×500'],
    [
      { thumbsWidth: 50, thumbsHeight: 50, thumbsCols: 2, thumbsRows: 2, margin: 6 },
      '2×2 of 50×50 on 100×220',
    ],
  ]) {
    const { columns, rows, thumb, page } = layOutSheet(
      options,
      { width: 1280, height: 720 },
      108,
      defaultLimits,
    )
    assert.equal(
      `${columns}×${rows} of ${thumb.width}×${thumb.height} on ${page.width}×${page.height}`,
      expected,
    )
  }
})

test('samples keep off the ends, and a second apart', () => {
  assert.deepEqual(sampleTimes({}, 5, 56), [1, 2, 3, 4])
  assert.deepEqual(sampleTimes({ thumbsSamples: [] }, 5.5, 56), [1, 2, 3, 4, 5])
  assert.deepEqual(sampleTimes({ thumbsCount: 1 }, 60, 56), [1])
  assert.deepEqual(sampleTimes({ thumbsInterval: 3 }, 10, 2), [1, 4, 7])
  assert.deepEqual(sampleTimes({ thumbsInterval: 0.2 }, 3, 56), [1, 2])
  assert.deepEqual(sampleTimes({}, 1, 56), [0.5])
  assert.deepEqual(
    [timeLabel(0, 9), timeLabel(600, 601), timeLabel(70.25, 99), timeLabel(3610, 4000)],
    ['00:00', '10:00', '01:10.25', '1:00:10'],
  )
})

test('header rows fill in placeholders and obey conditions', () => {
  const values = {
    name: 'a == ${page}',
    page: 2,
    numberOfPages: 10,
    formatName: 'mpegts',
    startTimeFractional: '1.400',
    durationFractional: '9.000',
  }
  const lines = (headerRows, changes = {}) =>
    headerLines(headerRowsOf({ headerRows }), { ...values, ...changes })
  assert.deepEqual(lines(undefined), [
    { left: 'Name: a == ${page}', right: 'Page: 2 of 10' },
    { left: 'Start time: 1.400' },
    { left: 'Duration: 9.000' },
  ])
  assert.deepEqual(lines(undefined, { numberOfPages: 1, formatName: 'avi', name: 'a' }), [
    { left: 'Name: a' },
    { left: 'Duration: 9.000' },
  ])
  assert.deepEqual(lines('\\${page} is ${page}'), [{ left: '${page} is 2' }])
  const conditions = {
    '${page}<${numberOfPages}': 1,
    '${page} < 10x': 0,
    '${page} == 2.0': 1,
    '${page} != 2': 0,
    '2 >= ${page}': 1,
    '3 <= ${page}': 0,
    '${name} != b': 1,
  }
  for (const [condition, shown] of Object.entries(conditions))
    assert.equal(lines({ text: 'x', condition }).length, shown, condition)
})

test('bad options are named, and nothing is written', async () => {
  runFfmpeg(['-i', video, '-t', '1', '-f', 'apng', at('moving.png')])
  runFfmpeg(['-f', 'lavfi', '-i', 'sine=d=1', at('sound.wav')])
  for (const [options, message, name = 'bad/sheet.png', source = video] of [
    [{ thumbsCount: 2, thumbsInterval: 2 }, /thumbsCount and thumbsInterval conflict/],
    [{ backgroundColor: 'red', backgroundColour: 'blue' }, /backgroundColor and backgroundColour conflict/],
    [
      { imageWidth: 100, thumbsCols: 2, thumbsWidth: 60 },
      /imageWidth 100 conflicts with thumbsCols 2 and thumbsWidth 60/,
    ],
    [{ imageHeight: 500, thumbsRows: 7 }, /imageHeight 500 conflicts with thumbsRows 7/],
    [{ thumbsCols: 99 }, /"side" limit/],
    [{ thumbCols: 2 }, /^thumbCols: .*no such option/],
    [{ thumbsRows: 1.5 }, /^thumbsRows: found 1.5/],
    [[], /expected an object/],
    [{ thumbsSamples: [1, 200] }, /^thumbsSamples\[1\]: found 200/],
    [{ headerRows: [['a', { text: 'b', align: 'top' }]] }, /^headerRows\[0\]\[1\]\.align/],
    [{ headerRows: '${title}' }, /found \$\{title\}/],
    [{ headerRows: { text: 'a', condition: '${page} === 1' } }, /two values/],
    [{ titleFont: 'none.ttf' }, /none\.ttf: there is no such file/],
    [{ timeFont: video }, /numbered\.mp4.*font/],
    [{ thumbsInterval: 1 }, /2 pages, so the name needs \$\{page\}/, 'bad/${name}.png'],
    [{}, /must end in/, 'bad/sheet.gif'],
    [{}, /not a folder/, 'numbered.mp4/sheet.png'],
    [{}, /replace the video/, 'moving.png', at('moving.png')],
    [{}, /sound, not a video/, undefined, at('sound.wav')],
  ])
    await assert.rejects(contactSheet(source, at(name), options), { name: 'InputError', message })
  await assert.rejects(contactSheet(video, at('bad/sheet.png'), {}, { signal: AbortSignal.abort() }), {
    name: 'AbortError',
  })
  assert.equal(existsSync(at('bad')), false)
})

test('the command reads options from a file, with fonts beside it, or inline', async () => {
  mkdirSync(at('config'))
  copyFileSync(
    createRequire(import.meta.url).resolve('@fontsource/inter/files/inter-latin-900-normal.woff2'),
    at('config/heavy.woff2'),
  )
  const options = { ...bare, headerRows: 'MMMMMMMM', thumbsCount: 2 }
  writeFileSync(
    at('config/sheet.json'),
    `\ufeff${JSON.stringify({ ...options, titleFont: 'heavy.woff2' })}`,
    'utf16le',
  )
  const sheet = (...args) => runCli(['sheet', video, ...args], { cwd: folder })
  assert.deepEqual(await sheet('-o', 'heavy.png', '--config', 'config/sheet.json'), {
    code: 0,
    stdout: 'heavy.png\n',
    stderr: '',
  })
  const inline = await sheet('-o', 'light.png', '--json', '-c', JSON.stringify(options))
  assert.deepEqual(JSON.parse(inline.stdout).pages, [{ file: 'light.png', times: [1, 111] }])
  const [heavy, light] = ['heavy.png', 'light.png'].map(
    (name) => region(readFrames(at(name))[0], 0, 0, 768, 38).data.filter((value) => value < 128).length,
  )
  assert.ok(heavy > 1.5 * light && light > 0)
  const refused = await sheet('-o', 'x.png', '-c', '{"thumbsCount": 1, "thumbsInterval": 1}')
  assert.equal(refused.code, 2)
  assert.match(refused.stderr, /thumbsCount and thumbsInterval/)
  assert.match((await sheet('-o', 'x.png', '-c', '{thumbsCols: 1}')).stderr, /--config: line 1, column 2/)
})
