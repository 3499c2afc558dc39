import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { it } from 'node:test'
import { readCaptions } from '../../lib/captions/read.ts'
import { addCaptions, captionCues } from '../../lib/captions/track.ts'
import { writeCaptions } from '../../lib/captions/write.ts'
import { settleMash } from '../../lib/mash/settle.ts'
import { createFonts } from '../../server/fonts/index.ts'
import { runFfmpeg } from '../support/media.ts'

const samples = {
  'subtitles-utf8-crlf.srt': { count: 9, first: { start: 0.341, end: 3.218, text: '测试样本1-3s\naaaaaaa' } },
  'subtitles-utf16le-bom.srt': {
    count: 3,
    first: { start: 0, end: 1.234, text: 'This is the first subtitle.' },
  },
}

for (const [name, { count, first }] of Object.entries(samples)) {
  const path = join(process.env.MEDIA_MASHER_SAMPLES, name)
  const { cues, warnings } = readCaptions(readFileSync(path), name)
  const throughFfmpeg = (input: string[], bytes?: Buffer) =>
    readCaptions(runFfmpeg([...input, '-f', 'webvtt', '-'], bytes), 'ffmpeg.vtt').cues

  it(`reads ${name} as FFmpeg does`, () => {
    assert.deepEqual([cues.length, cues[0], warnings], [count, first, []])
    assert.deepEqual(cues, throughFfmpeg(['-i', path]))
  })

  it(`writes ${name} so that FFmpeg reads the same`, () => {
    for (const format of ['srt', 'vtt'] as const)
      assert.deepEqual(throughFfmpeg(['-i', '-'], Buffer.from(writeCaptions(cues, format))), cues)
  })

  it(`shows every cue of ${name} on a track, with a glyph for each character`, async () => {
    const mash = addCaptions(
      settleMash({}, () => undefined),
      cues,
    )
    const shown = captionCues(mash)
    const fonts = createFonts(undefined, mash)
    for (const { start, end, text } of cues) {
      const middle = (start + end) / 2
      assert.ok(shown.find((cue) => cue.start <= middle && cue.end > middle).text.includes(text))
      assert.deepEqual((await fonts.load({ text })).warnings, [])
    }
  })
}
