import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { distFolder } from './folders.ts'

export const cliPath = join(distFolder, 'server', 'cli.js')

/** Starts the built command. `done` resolves when it ends, however it does. */
export function startCli(args: string[], { cwd = undefined as string | undefined, env = {} } = {}) {
  const child = spawn(process.execPath, [cliPath, ...args], { cwd, env: { ...process.env, ...env } })
  const output = { stdout: '', stderr: '' }
  child.stdout.on('data', (chunk) => (output.stdout += chunk))
  child.stderr.on('data', (chunk) => (output.stderr += chunk))
  const done = new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => resolve({ code, ...output })),
  )
  return { child, output, done }
}

export function runCli(...args: Parameters<typeof startCli>) {
  return startCli(...args).done
}

/** Polls until `condition` gives something, and returns that. */
export async function waitFor<Value>(
  condition: () => Value | Promise<Value>,
  what = 'a condition',
  seconds = 120,
) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline;) {
    const value = await condition()
    if (value) return value
    await new Promise((resolve) => setTimeout(resolve, 25))
  }
  throw new Error(`Gave up waiting for ${what}`)
}
