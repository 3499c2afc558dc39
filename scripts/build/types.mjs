import { join, posix } from 'node:path'
import ts from 'typescript'
import { root } from '../setup/project.mjs'
import { readJson, write } from './files.mjs'

/** Gives a function from a source file to its declarations. Checking is the type checker's job, so none is done. */
function createDeclarer(entries) {
  const { options } = ts.convertCompilerOptionsFromJson(
    {
      ...readJson('tsconfig.json').compilerOptions,
      lib: ['ES2023', 'DOM', 'DOM.Iterable'],
      types: ['node'],
      incremental: false,
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      stripInternal: true,
    },
    root,
  )
  const program = ts.createProgram(
    entries.map((entry) => join(root, entry)),
    options,
  )
  const known = new Map()
  return (path) => {
    if (!known.has(path))
      program.emit(program.getSourceFile(join(root, path)), (_, text) => known.set(path, text))
    if (!known.has(path)) throw new Error(`${path} gave no declarations`)
    return known.get(path)
  }
}

/**
 * Writes, under each package's `types/`, the declarations that its entries reach. `sources` lists the entries by
 * package. The result lists the npm packages that those declarations import.
 */
export function buildTypes(out, sources) {
  const declare = createDeclarer(Object.values(sources).flat())
  const needs = Object.entries(sources).map(([part, entries]) => {
    const files = new Set(entries)
    const packages = new Set()
    for (const file of files) {
      let text = declare(file)
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) files.add(posix.join(posix.dirname(file), fileName))
        else
          packages.add(fileName.startsWith('node:') ? '@types/node' : /^(@[^/]+\/)?[^/]+/.exec(fileName)[0])
      }
      if (/["']node:|\bNodeJS\.|\bBuffer\b/.test(text)) text = `/// <reference types="node" />\n${text}`
      write(
        join(out, part, 'types', file.replace(/\.ts$/, '.d.ts')),
        text.replace(/(["']\.[^"']*)\.ts(?=["'])/g, '$1.js'),
      )
    }
    return [part, [...packages]]
  })
  return Object.fromEntries(needs)
}
