import { constants } from 'node:os'
import { InputError, messageOf } from '../../lib/errors.ts'
import { usageError, type SubCommand } from './command.ts'

/** Each loads on use, so that a render does not wait for the web server's modules. */
const subCommands: Record<string, { summary: string; load: () => Promise<SubCommand> }> = {
  render: { summary: 'Render a mash to video, sound or images', load: () => import('./render.ts') },
  sheet: { summary: 'Draw a contact sheet of a video', load: () => import('./sheet.ts') },
  probe: { summary: 'Print what the editor knows of a file', load: () => import('./probe.ts') },
  serve: { summary: 'Host the editor and the HTTP API', load: () => import('./serve.ts') },
  worker: { summary: "Take a server's jobs from Redis", load: () => import('./worker.ts') },
  token: { summary: 'Print a token for a user of a server', load: () => import('./token.ts') },
}

const overview = `Usage: media-masher COMMAND [--help]

${Object.entries(subCommands)
  .map(([name, { summary }]) => `  ${name.padEnd(8)}${summary}`)
  .join('\n')}`

async function main([name, ...args]: string[]): Promise<number> {
  const stop = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    const code = 128 + constants.signals[signal]
    process.on(signal, () => (stop.signal.aborted ? process.exit(code) : stop.abort(new Error('Cancelled'))))
  }
  let usage = overview
  try {
    if (name === '--help' || name === '-h' || name === 'help') console.log(usage)
    else {
      const entry = name !== undefined && Object.hasOwn(subCommands, name) ? subCommands[name] : undefined
      if (!entry) throw usageError(name === undefined ? 'A command is missing' : `Unknown command '${name}'`)
      const command = await entry.load()
      usage = command.usage
      if (args.includes('--help') || args.includes('-h')) console.log(usage)
      else await command.run(args, stop.signal)
    }
    return 0
  } catch (error) {
    console.error(`media-masher: ${messageOf(error)}`)
    if (process.env.MEDIA_MASHER_DEBUG) console.error(error)
    if (!(error instanceof InputError)) return 1
    if (error.code === 'usage') console.error(`\n${usage}`)
    return 2
  }
}

process.exitCode = await main(process.argv.slice(2))
