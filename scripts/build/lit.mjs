import { join } from 'node:path'
import { root } from '../setup/project.mjs'

const namespace = 'lit-from-page'

/**
 * Stands in for Lit's private `_$LH`, whose keys differ in each of its builds and in its CDN bundles. All that
 * directives want of it is the class of a child part, which a render gives too.
 */
const internals = `import { nothing, render } from 'lit'
  const part = globalThis.document && render(nothing, document.createDocumentFragment())
  export const _$LH = { I: part?.constructor, _ChildPart: part?.constructor }
  export const pick = (production, development) => (part?._$setValue ? development : production)`

/**
 * Directives call Lit's private methods, whose names differ between its production and development builds. A page may
 * have either (Vite's development server gives the second), so both forms ship and the page's Lit picks one.
 */
async function bothForms(name) {
  const form = (...folder) => JSON.stringify(join(root, 'node_modules/lit-html', ...folder, name))
  const picks = Object.keys(await import(`lit/${name}`)).map(
    (each) => `export const ${each} = /* @__PURE__ */ pick(production.${each}, development.${each})`,
  )
  return `import { pick } from 'lit/internals'
    import * as production from ${form()}
    import * as development from ${form('development')}
    ${picks.join('\n')}`
}

/**
 * A page's import map names `lit` alone. Directives and decorators are bundled, and their own imports of Lit's core
 * are turned to `lit`, so that there is one copy of it.
 */
export const litFromPage = {
  name: namespace,
  setup({ onResolve, onLoad }) {
    const core = /^(lit|lit-html|@lit\/reactive-element)$|^\.\.?\/(lit-html|reactive-element)\.js$/
    onResolve({ filter: core }, ({ importer }) =>
      importer.endsWith('directive-helpers.js')
        ? { path: 'internals', namespace }
        : { path: 'lit', external: true, sideEffects: false },
    )
    onResolve({ filter: /^lit\/(directive|async-directive|internals)/ }, ({ path }) => ({
      path: path.slice('lit/'.length),
      namespace,
    }))
    onLoad({ filter: /./, namespace }, async ({ path }) => ({
      contents: path === 'internals' ? internals : await bothForms(path),
      resolveDir: root,
    }))
  },
}
