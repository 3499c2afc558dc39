import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { decodeText } from './decode.ts'
import { parseJson } from './json.ts'
import { decodeLegacyText } from './legacy.ts'

/** Encodes text in a single-byte code page. */
function inCodePage(text: string, encoding: string): Uint8Array {
  const page = new TextDecoder(encoding).decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
    { stream: true },
  )
  return Uint8Array.from(text, (char) => page.indexOf(char))
}

test('text reads the same however it was saved', () => {
  for (const text of [
    '{\n "label": "Caf\u00e9 \u52d5\u753b \u{1f3ac}"\n}\n',
    '1\n\u4e00\u4e8c\u4e09\u56db\n',
    '{}',
    '',
  ])
    for (const lineEnd of ['\n', '\r\n', '\r', '\r\r\n'])
      for (const mark of ['', '\ufeff', '\ufeff\ufeff']) {
        const saved = mark + text.replaceAll('\n', lineEnd)
        for (const bytes of [
          Buffer.from(saved),
          Buffer.from(saved, 'utf16le'),
          Buffer.from(saved, 'utf16le').swap16(),
        ])
          assert.equal(decodeText(bytes, 'a.txt'), text, bytes.toString('hex'))
      }
  assert.equal(decodeText(new Uint8Array([97, 98, 10, 0x1a]).buffer, 'a.txt'), 'ab\n')
  assert.equal(decodeText(Buffer.from(`abc${'\0'.repeat(9)}`), 'a.txt'), 'abc')
})

test('other encodings are refused with the line and the cure', () => {
  assert.throws(() => decodeText(inCodePage('one\r\ncaf\u00e9', 'windows-1252'), 'a.json'), {
    name: 'InputError',
    message: 'a.json: line 2 is not UTF-8, and the file does not say what encoding it has. Save it as UTF-8.',
  })
  assert.throws(
    () => decodeText(new Uint8Array([0xff, 0xfe, 0, 0, 97, 0, 0, 0, 98, 0, 0, 0]), 'a.json'),
    /not UTF-8 or UTF-16 text/,
  )
})

test('a JSON error gives its line, its column and what was expected', () => {
  const faults = {
    '{\r\n  "a": 1,\r\n}':
      'line 3, column 1 is not valid JSON: found "}", but expected a name in double quotes',
    '{"a": [1,\r 2 3]}': 'line 2, column 4 is not valid JSON: found "3", but expected "," or "]"',
    '{"a": "C:\\media"}':
      'line 1, column 10 is not valid JSON: found "\\\\", but expected a closing quote or a valid escape',
    '\ufeff{"a":\n\n tru}': 'line 3, column 2 is not valid JSON: found "t", but expected a value',
    '{} {}': 'line 1, column 4 is not valid JSON: found "{", but expected nothing more',
    '': 'line 1, column 1 is not valid JSON: found the end, but expected a value',
    ['['.repeat(1e5)]: 'line 1, column 100001 is not valid JSON: found the end, but expected a value',
  }
  for (const [text, message] of Object.entries(faults))
    for (const source of [text, Buffer.from(text)])
      assert.throws(() => parseJson(source, 'm.json'), { name: 'InputError', message: `m.json: ${message}` })
})

test('a stray character in any JSON is found on its line', () => {
  const check = fc.property(fc.jsonValue(), fc.nat(), (value, choice) => {
    const lines = JSON.stringify(value, null, 1).split('\n')
    assert.deepEqual(parseJson(lines.join('\r\n'), 'm'), JSON.parse(lines.join('')))
    const line = choice % lines.length
    lines[line] += ' @'
    assert.throws(
      () => parseJson(lines.join('\r\n'), 'm'),
      new RegExp(`line ${line + 1}, column ${lines[line].length} `),
    )
  })
  fc.assert(check, { seed: 1, numRuns: 300 })
})

test('a legacy code page is guessed, with a warning that shows the guess', () => {
  const samples = {
    'windows-1252':
      'Voil\u00e0 \u2013 c\u2019est d\u00e9j\u00e0 l\u2019\u00e9t\u00e9, et le caf\u00e9 co\u00fbte 3 \u20ac.',
    'windows-1251': 'Привет, как дела? Это очень хорошая погода сегодня.',
    'windows-1250': 'Příliš žluťoučký kůň se na to podíval a řekl, že je to pravda.',
    'windows-1256': 'مرحبا بكم في هذا البرنامج الذي يعرض على الشاشة من المدينة',
  }
  for (const [encoding, words] of Object.entries(samples)) {
    const text = `1\n00:00:01,000 --> 00:00:02,000\n${words}\n`
    const read = decodeLegacyText(inCodePage(text, encoding), 'a.srt')
    assert.deepEqual([read.text, read.encoding], [text, encoding])
    assert.match(
      read.warning,
      new RegExp(`^a.srt is not Unicode.* read as ${encoding}, which makes line 3 "${words.slice(0, 5)}`),
    )
  }
  const japanese = Buffer.from(
    '82b182f182c982bf82cd8141' + '8da193fa82cd82a282a293568b4382c582b782cb8142',
    'hex',
  )
  assert.equal(decodeLegacyText(japanese, 'a.srt').text, 'こんにちは、今日はいい天気ですね。')
})

test('a short Western caption is not taken for another script', () => {
  for (const words of [
    'Café',
    'Grüße aus Köln',
    '¿Qué pasó, señor?',
    'naïve',
    'It’s “fine”',
    'São João',
    'Smörgåsbord',
  ])
    assert.equal(decodeLegacyText(inCodePage(`1\n${words}`, 'windows-1252'), 'a.srt').text, `1\n${words}`)
})

test('a stray byte costs Unicode one character, and not its encoding', () => {
  const read = (before, after, options?) =>
    decodeLegacyText(
      Buffer.concat([Buffer.from(before), Buffer.of(0xe9), Buffer.from(after)]),
      'a.srt',
      options,
    )
  for (const words of ['Café', 'Привет, как дела?', 'こんにちは', '\u{1f3ac}'])
    assert.deepEqual(read(`${words}\r\nso`, '!'), {
      text: `${words}\nso\ufffd!`,
      encoding: 'utf-8',
      warning: 'a.srt was read as UTF-8, but has bytes that are not, first on line 2. They show as "\ufffd".',
    })
  assert.equal(read('\ufeffa', '!').text, 'a\ufffd!')
  assert.equal(read('a', '!', { encoding: 'utf-8' }).text, 'a\ufffd!')
  assert.equal(read(Buffer.from('\ufeffé', 'utf16le'), '').text, 'é\ufffd')
})

test('Unicode, or an encoding that is named, needs no warning', () => {
  assert.deepEqual(decodeLegacyText(Buffer.from('\u00e9\r\n'), 'a'), { text: '\u00e9\n', encoding: 'utf-8' })
  assert.deepEqual(decodeLegacyText(Buffer.from('\ufeff\u00e9', 'utf16le'), 'a', { encoding: 'koi8-r' }), {
    text: '\u00e9',
    encoding: 'utf-16le',
  })
  assert.deepEqual(decodeLegacyText(new Uint8Array([0xe1]), 'a', { encoding: 'windows-1253' }), {
    text: '\u03b1',
    encoding: 'windows-1253',
  })
  assert.throws(
    () => decodeLegacyText(new Uint8Array([0xe1]), 'a', { encoding: 'klingon' }),
    /a: cannot be read in the encoding "klingon"/,
  )
})
