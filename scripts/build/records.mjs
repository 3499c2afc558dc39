import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { filesUnder, root } from '../setup/project.mjs'
import { readJson, write } from './files.mjs'

const languages = ['en', 'es', 'de', 'zh', 'ar']

/** Each area of the editor keeps a file of its own. Where two give an id, the first by name stands. */
function merged(folder) {
  const records = filesUnder(folder, '.json').map((file) => readJson(file))
  return Object.entries(Object.assign({}, ...records.reverse())).sort(([a], [b]) => (a < b ? -1 : 1))
}

export function buildPhrases(out) {
  const phrases = merged('json/phrases')
  for (const language of languages) {
    const record = Object.fromEntries(phrases.map(([id, texts]) => [id, texts[language] ?? texts.en]))
    const name = language === 'en' ? 'phrases.json' : `phrases.${language}.json`
    write(join(out, 'client/json', name), JSON.stringify(record))
  }
}

function lucideIcon(name) {
  return readFileSync(join(root, 'node_modules/lucide-static/icons', `${name}.svg`), 'utf8')
    .replace(/<!--.*?-->|\s(class|width|height)="[^"]*"(?=[^>]*viewBox)/gs, '')
    .replace(/\s+/g, ' ')
    .replace(/ ?(\/?>) ?/g, '$1')
    .replaceAll('"', "'")
    .trim()
}

export function buildIcons(out) {
  const record = Object.fromEntries(merged('json/icons').map(([id, name]) => [id, lucideIcon(name)]))
  write(join(out, 'client/json/icons.json'), JSON.stringify(record))
}
