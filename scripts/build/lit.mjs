import { join } from 'node:path'
import { root } from '../setup/project.mjs'

/**
 * Directives call Lit's private methods, whose names differ between its production and development builds. A page may
 * have either (Vite's development server gives the second), so both forms ship and the page's Lit picks one.
 */
async function bothForms(name) {
  const form = (...folder) => JSON.stringify(join(root, 'node_modules/lit-html', ...folder, name))
  const exported = Object.keys(await import(`lit/${name}`))
  return `import { _$LH } from 'lit'
    import * as production from ${form()}
    import * as development from ${form('development')}
    const pick = (a, b) => (_$LH._ChildPart ? b : a)
    ${exported.map((each) => `export const ${each} = /* @__PURE__ */ pick(production.${each}, development.${each})`).join('\n')}`
}

/**
 * A page's import map names `lit` alone. Directives and decorators are bundled, and their own imports of Lit's core
 * are turned to `lit`, so that there is one copy of it.
 */
export const litFromPage = {
  name: 'lit-from-page',
  setup({ onResolve, onLoad }) {
    const core = /^(lit|lit-html|@lit\/reactive-element)$|^\.\.?\/(lit-html|reactive-element)\.js$/
    const namespace = 'lit-directive'
    onResolve({ filter: core }, () => ({ path: 'lit', external: true, sideEffects: false }))
    onResolve({ filter: /^lit\/(async-)?directive/ }, ({ path }) => ({
      path: path.slice('lit/'.length),
      namespace,
    }))
    onLoad({ filter: /./, namespace }, async ({ path }) => ({
      contents: await bothForms(path),
      resolveDir: root,
    }))
  },
}
