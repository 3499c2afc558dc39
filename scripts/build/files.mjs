import { transform } from 'esbuild'
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { root } from '../setup/project.mjs'

export const parts = ['client', 'lib', 'ffmpeg', 'server']

export function readJson(...path) {
  return JSON.parse(readFileSync(join(root, ...path), 'utf8'))
}

export function write(file, text, options) {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text, options)
}

/** Removes only what a build writes, and never the sources, whose folders have the same names. */
export function removeOutput(out) {
  if (existsSync(join(out, 'client', 'tsconfig.json'))) throw new Error(`${out} holds sources.`)
  for (const name of [...parts, 'index.html']) rmSync(join(out, name), { recursive: true, force: true })
}

/** Lets a build outside the project find the server's dependencies, and be read as ES modules. */
export function linkModules(out) {
  if (!relative(root, out).startsWith('..') || existsSync(join(out, 'node_modules'))) return
  symlinkSync(join(root, 'node_modules'), join(out, 'node_modules'), 'junction')
  if (!existsSync(join(out, 'package.json'))) write(join(out, 'package.json'), '{ "type": "module" }\n')
}

/** Runs a source file that has no imports. */
export async function importSource(path) {
  const { code } = await transform(readFileSync(join(root, path), 'utf8'), { loader: 'ts' })
  return import(`data:text/javascript,${encodeURIComponent(code)}`)
}
