import { create, ts } from '@custom-elements-manifest/analyzer'
import { litPlugin } from '@custom-elements-manifest/analyzer/src/features/framework-plugins/lit/lit.js'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../setup/project.mjs'
import { importSource, write } from './files.mjs'

const entries = ['media-masher', 'media-masher-player']

const editorAttributes = {
  apis: ['string', '""'],
  icons: ['string', '"./client/json/icons.json"'],
  phrases: ['string', '"./client/json/phrases.json"'],
  local: ['boolean | string', 'false'],
}

function analyse(paths) {
  const modules = paths.map((path) =>
    ts.createSourceFile(path, readFileSync(join(root, path), 'utf8'), ts.ScriptTarget.ES2022, true),
  )
  return create({ modules, plugins: litPlugin() })
}

/** The parts, slots and variables are lists in the source, which the analyser cannot read. */
async function describeEditor({ members }) {
  const { targets } = await importSource('client/shell/targets.ts')
  const { coreVariables } = await importSource('client/theme/core.ts')
  const attributes = Object.entries(editorAttributes).map(([name, [text, fallback]]) => {
    const { description } = members.find((member) => member.name === name)
    return { name, fieldName: name, type: { text }, default: fallback, description }
  })
  return {
    attributes,
    slots: targets.map((name) => ({ name })),
    cssParts: targets.map((name) => ({ name })),
    cssProperties: Object.entries(coreVariables).map(([name, value]) => ({ name, default: value })),
  }
}

/** The Custom Elements Manifest, which names the built modules and only what is public in them. */
export async function buildManifest(out) {
  const analysed = analyse([...entries.map((name) => `client/${name}.ts`), 'client/shell/mash-element.ts'])
  const modules = []
  for (const [index, tagName] of entries.entries()) {
    const path = `${tagName}.js`
    const found = analysed.modules[index].declarations.find(({ kind }) => kind === 'class')
    const members = found.members
      .filter(({ privacy = 'public' }) => privacy === 'public')
      .map(({ inheritedFrom, ...member }) => member)
    // The analyser takes the variable in `new CustomEvent(type)` for a name.
    const events = found.events.filter(({ name }) => name.startsWith('mm-'))
    const element = { ...found, members, events, superclass: { name: 'LitElement', package: 'lit' } }
    if (tagName === 'media-masher') Object.assign(element, await describeEditor(element))
    const declaration = { name: element.name, module: path }
    const exports = [
      { kind: 'js', name: element.name, declaration },
      { kind: 'custom-element-definition', name: tagName, declaration },
    ]
    modules.push({ kind: 'javascript-module', path, declarations: [element], exports })
  }
  write(join(out, 'client/custom-elements.json'), JSON.stringify({ ...analysed, modules }, null, 2))
}
