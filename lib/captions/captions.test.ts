import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import fc from 'fast-check'
import { settleMash } from '../mash/settle.ts'
import { validateMash } from '../mash/validate.ts'
import { parseCaptions } from './parse.ts'
import { readCaptions } from './read.ts'
import { addCaptions, captionCues } from './track.ts'
import { writeCaptions } from './write.ts'

const srt = '1\n00:00:01,000 --> 00:00:02,500\nDéjà vu,\nencore\n\n2\n00:01:03,000 --> 01:00:04,250\n42\n'
const cues = [
  { start: 1, end: 2.5, text: 'Déjà vu,\nencore' },
  { start: 63, end: 3604.25, text: '42' },
]
const empty = settleMash({ fps: 20 }, () => undefined)

describe('reading captions', () => {
  const forms = {
    'a tidy file': srt,
    'no numbers': srt.replace(/^\d\n/gm, ''),
    'wrong numbers': srt.replace(/^\d\n/gm, '#7.\n'),
    'no blank lines': srt.replace('\n\n', '\n'),
    'blank lines everywhere': `\n\n${srt.replaceAll('\n', '\n \n')}`,
    'numbers beside the times': srt.replace(/^(\d)\n/gm, '$1 '),
    'dots and short arrows': srt.replace(/,(\d)/g, '.$1').replaceAll(' --> ', '->'),
    'colons before milliseconds': srt.replace(/,(\d)/g, ':$1'),
    'short fields': srt.replace('00:00:01,000', '0:0:1').replace('00:01:03', '1:03'),
    'an arrow changed by a word processor': srt.replaceAll(' --> ', '\u00a0—>\t'),
    positions: srt.replace(',500', ',500  X1:40 X2:600 Y1:20 Y2:50'),
    tags: srt.replace('Déjà vu,\n', '{\\an8}<font color="#f00"><I>D&#233;j&#xe0;</I></font> vu,<br>'),
    'two files joined': srt.replace('\n2\n', '\n\ufeff1\n'),
    'cues out of order': srt.split('\n\n').reverse().join('\n\n'),
    WebVTT: `WEBVTT - title\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nintro\n00:01.000 --> 00:02.500 align:start line:0%\n<v.loud Ann>Déjà <00:01.500><c.a>vu,</c>\n<ruby>encore<rt>again</rt></ruby>\n\nNOTE a remark\nof two lines\n\nthe end\n01:03.000 --> 01:00:04.250\n42\n\nNOTE done`,
  }
  for (const [form, text] of Object.entries(forms))
    it(`reads ${form}`, () => assert.deepEqual(parseCaptions(text, 'a.srt'), { cues, warnings: [] }))

  it('reads any Unicode encoding and line ends', () => {
    const utf16 = Buffer.from(`\ufeff${srt.replaceAll('\n', '\r\n')}`, 'utf16le')
    const files = [
      Buffer.from(`\ufeff${srt.replaceAll('\n', '\r')}`),
      utf16,
      Buffer.from(utf16).swap16(),
      utf16.subarray(2),
    ]
    for (const bytes of files) assert.deepEqual(readCaptions(bytes, 'a.srt'), { cues, warnings: [] })
  })

  it('says that it guessed a code page, unless it is told', () => {
    const bytes = Buffer.from(srt, 'latin1')
    assert.match(readCaptions(bytes, 'a.srt').warnings.join(), /a\.srt .*code page/)
    assert.deepEqual(readCaptions(bytes, 'a.srt', { encoding: 'windows-1252' }), { cues, warnings: [] })
  })

  it('keeps text that only looks like markup or times', () => {
    const text = 'x < y > z, press <enter> & {wait}\nA --> B at 10:30\nNOTE this'
    assert.equal(parseCaptions(`00:01,000 --> 00:02,000\n${text}`, 'a.srt').cues[0].text, text)
  })

  it('says where a time is ambiguous or a cue is left out', () => {
    const read = parseCaptions(
      `${srt.replace(',500', ',5')}\n3\n00:00:09,000 --> 00:00:09,000\nGone`,
      'a.srt',
    )
    assert.deepEqual(read.cues, cues)
    assert.match(read.warnings[0], /^a\.srt, line 2: ",5" was read as 0\.5 s, but may count milliseconds/)
    assert.match(read.warnings[1], /^a\.srt, line 11: .* left out/)
  })

  it('refuses what it cannot read, and gives the line', () => {
    const refused = (text, message) =>
      assert.throws(() => parseCaptions(text, 'a.srt'), { name: 'InputError', message })
    refused(srt.replace('00:01:03', '00:O1:03'), /^a\.srt, line 7: expected times/)
    refused(srt.replace('03,000 -->', '03,000 -'), /^a\.srt, line 7: expected times/)
    refused(srt.replace('01:00:04', '00:00:04'), /^a\.srt, line 7: this caption ends before it starts/)
    refused('Hello', /^a\.srt has no captions/)
  })
})

describe('caption tracks', () => {
  it('stacks cues that overlap, and gives a very short one a frame', () => {
    const mash = addCaptions(empty, [
      { start: 0, end: 3, text: 'A' },
      { start: 1, end: 2, text: 'B' },
      { start: 5, end: 5.001, text: 'C' },
    ])
    validateMash(mash)
    assert.deepEqual(
      captionCues(mash).map(({ start, end, text }) => [start, end, text]),
      [
        [0, 1, 'A'],
        [1, 2, 'A\nB'],
        [2, 3, 'A'],
        [5, 5.05, 'C'],
      ],
    )
  })

  it('exports a range in its own time, and nothing of hidden tracks', () => {
    const mash = addCaptions(empty, cues)
    assert.deepEqual(captionCues(mash, { from: 2, to: 10 }), [{ start: 0, end: 0.5, text: cues[0].text }])
    assert.deepEqual(
      captionCues({ ...mash, tracks: mash.tracks.map((track) => ({ ...track, hidden: true })) }),
      [],
    )
  })

  it('refuses a cue past the limit of length', () => {
    assert.throws(() => addCaptions(empty, [{ start: 0, end: 50_000, text: 'Late' }]), /"Late"/)
  })
})

describe('writing captions', () => {
  it('writes both formats', () => {
    assert.equal(writeCaptions(cues, 'srt'), srt)
    assert.equal(
      writeCaptions([{ start: 59.9996, end: 61, text: '<b> & -->\n\nx' }], 'vtt'),
      'WEBVTT\n\n1\n00:01:00.000 --> 00:01:01.000\n&lt;b&gt; &amp; --&gt;\nx\n',
    )
  })

  it('reads back what it wrote', () => {
    const word = fc.constantFrom(
      'a',
      '7',
      '<',
      '&',
      '-->',
      'NOTE',
      '你好',
      '00:00:01.000 --> 00:00:02.000',
      '0:1 -> 0:2',
    )
    const line = fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join(' '))
    const texts = fc.array(fc.array(line, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 })
    fc.assert(
      fc.property(texts, fc.constantFrom('srt', 'vtt'), (all, format) => {
        const given = all.map((lines, index) => ({ start: index, end: index + 0.75, text: lines.join('\n') }))
        const read = parseCaptions(writeCaptions(given, format), 'a').cues
        assert.deepEqual(
          read.map((cue) => ({ ...cue, text: cue.text.replaceAll('\u2060', '') })),
          given,
        )
      }),
      { seed: 1, numRuns: 300 },
    )
  })
})
