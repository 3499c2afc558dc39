import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { toJsonSchema } from '@valibot/to-json-schema'
import { build } from 'esbuild'

async function loadSchema() {
  const entry = fileURLToPath(new URL('../../lib/mash/schema.ts', import.meta.url))
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, format: 'esm', write: false })
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`)
}

/** Lazy schemas come out as numbered definitions, which are easier to read in place. */
function inlined({ $defs, ...schema }) {
  const resolve = (value) => (value?.$ref ? resolve($defs[value.$ref.split('/').at(-1)]) : value)
  return JSON.parse(JSON.stringify(schema, (_, value) => resolve(value)))
}

export async function buildSchema(outDir) {
  const { mashSchema } = await loadSchema()
  // JSON Schema cannot express the checks on colours, paths and crops.
  const json = toJsonSchema(mashSchema, { ignoreActions: ['check', 'finite'] })
  const schema = { $schema: json.$schema, title: 'Mash', ...inlined(json) }
  await mkdir(join(outDir, 'lib'), { recursive: true })
  await writeFile(join(outDir, 'lib', 'mash.schema.json'), JSON.stringify(schema, null, 2))
}
