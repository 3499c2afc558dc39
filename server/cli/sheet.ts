import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { parseJson } from '../../lib/text-file/json.ts'
import { graphFile } from '../media/fingerprint.ts'
import { contactSheet, type SheetOptions } from '../sheet/index.ts'
import { parseFlags, usageError } from './command.ts'
import { limitsFrom } from './limits.ts'

export const usage = `Usage: media-masher sheet VIDEO -o FILE [--config JSON] [--json]

Draws thumbnails of a video on one or more pages, and prints the pages' names.

  -o, --output FILE  a .png, .jpg or .webp name; it may hold \${page}, \${name} and other placeholders
  -c, --config JSON  a JSON file of options, or the JSON itself, as in '{"thumbsCols": 4, "thumbsInterval": 10}'
      --json         print the result as JSON: {pages: [{file, times}], width, height, warnings}`

async function readConfig(config: string): Promise<{ options: unknown; fontDirectory?: string }> {
  if (/^\s*[{[]/.test(config) && !existsSync(config)) return { options: parseJson(config, '--config') }
  const { path } = await graphFile(config, config)
  return { options: parseJson(await readFile(path), config), fontDirectory: dirname(path) }
}

export async function run(args: string[], signal: AbortSignal): Promise<void> {
  const { values, positionals } = parseFlags(
    args,
    {
      output: { type: 'string', short: 'o' },
      config: { type: 'string', short: 'c' },
      json: { type: 'boolean' },
    },
    ['VIDEO'],
  )
  if (!values.output) throw usageError('-o FILE is missing')
  const { options, fontDirectory } = await readConfig(values.config ?? '{}')
  const settings = { fontDirectory, limits: limitsFrom(process.env), signal }
  const result = await contactSheet(positionals[0]!, values.output, options as SheetOptions, settings)
  for (const warning of result.warnings) console.error(`media-masher: warning: ${warning}`)
  console.log(values.json ? JSON.stringify(result) : result.pages.map(({ file }) => file).join('\n'))
}
