import { once } from 'node:events'
import { startServer } from '../http/index.ts'
import { defaultSettings } from '../http/settings.ts'
import { numberFlag, parseFlags } from './command.ts'
import { settingsFrom } from './settings.ts'

export const usage = `Usage: media-masher serve [--port N] [--host H] [--data DIR] [--redis URL] [--storage s3://...]

Hosts the editor and the HTTP API, and prints the editor's address.

  --port N       ${defaultSettings.port} by default; 0 takes any free port
  --host H       ${defaultSettings.host} by default; any but loopback needs MEDIA_MASHER_SECRET
  --data DIR     where the database and the files are kept; ./${defaultSettings.data} by default
  --redis URL    hand the work to "media-masher worker" processes
  --storage URL  keep the files in a bucket: s3://BUCKET/PREFIX?endpoint=URL&region=NAME

Other settings are variables, listed in docs/deployment.md.`

export async function run(args: string[], signal: AbortSignal): Promise<void> {
  const text = { type: 'string' } as const
  const { values } = parseFlags(args, { port: text, host: text, data: text, redis: text, storage: text })
  const options = settingsFrom(process.env, { ...values, port: numberFlag('port', values.port) })
  // A person at a terminal wants the address, and not a line for each request.
  if (process.stderr.isTTY) options.logLevel ??= 'warn'
  const server = await startServer(options)
  console.log(`Media Masher is at ${server.url}/`)
  if (!signal.aborted) await once(signal, 'abort')
  await server.close()
}
