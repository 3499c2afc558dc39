import { spawnSync } from 'node:child_process'
import { accessSync, constants, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const macBrowsers = ['Chromium', 'Google Chrome'].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
)
const windowsBrowser = 'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe'

/** `setting` is the variable that names a program outright. `packages` overrides `package` by manager. */
const programs = {
  ffmpeg: {
    setting: 'FFMPEG_PATH',
    names: ['ffmpeg'],
    package: 'ffmpeg',
    packages: { dnf: 'ffmpeg-free', winget: 'Gyan.FFmpeg' },
  },
  browser: {
    setting: 'CHROME_PATH',
    names: ['chromium', 'chromium-browser', 'google-chrome', ...macBrowsers, windowsBrowser],
    package: 'chromium',
    packages: { brew: 'google-chrome', winget: 'Google.Chrome' },
  },
  redis: {
    setting: 'REDIS_SERVER_PATH',
    names: ['redis-server'],
    package: 'redis',
    packages: { 'apt-get': 'redis-server', winget: 'Redis.Redis' },
  },
  melt: { setting: 'MELT_PATH', names: ['melt'], package: 'mlt', packages: { 'apt-get': 'melt' } },
}

const managers = [
  { name: 'apt-get', root: true, prepare: ['update', '-qq'], install: ['install', '-y', '-qq'] },
  { name: 'dnf', root: true, install: ['install', '-y'] },
  { name: 'pacman', root: true, install: ['-S', '--noconfirm'] },
  { name: 'apk', root: true, install: ['add'] },
  { name: 'brew', install: ['install'] },
  { name: 'winget', install: ['install'] },
]

function isProgram(file) {
  try {
    accessSync(file, constants.X_OK)
    return statSync(file).isFile()
  } catch {
    return false
  }
}

function locate(name, environment) {
  if (/[\\/]/.test(name)) return isProgram(name) ? name : undefined
  const folders = (environment.PATH ?? '').split(delimiter).filter(Boolean)
  return folders.flatMap((folder) => [join(folder, name), join(folder, `${name}.exe`)]).find(isProgram)
}

/** The path of one of `programs`, or undefined. */
export function findProgram(key, environment = process.env) {
  const { setting, names } = programs[key]
  const candidates = environment[setting] ? [environment[setting]] : names
  return candidates.map((name) => locate(name, environment)).find(Boolean)
}

/** Installs the missing ones where this user may, and otherwise throws with the command that would. */
export function ensurePrograms(keys, environment = process.env, isRoot = process.getuid?.() === 0) {
  const missing = keys.filter((key) => !findProgram(key, environment))
  if (!missing.length) return
  for (const { setting } of missing.map((key) => programs[key]))
    if (environment[setting])
      throw new Error(`${setting} is "${environment[setting]}", which is not a program.`)

  const manager = managers.find(({ name }) => locate(name, environment))
  const settings = missing.map((key) => programs[key].setting).join(' and ')
  if (!manager) throw new Error(`Missing: ${missing.join(', ')}. Install that, or set ${settings}.`)

  const packages = missing.map((key) => programs[key].packages[manager.name] ?? programs[key].package)
  const steps = [manager.prepare, [...manager.install, ...packages]]
    .filter(Boolean)
    .map((args) => [manager.name, ...args])
  const sudo = manager.root && !isRoot
  const env = { ...environment, DEBIAN_FRONTEND: 'noninteractive' }
  const allowed = !sudo || spawnSync('sudo', ['-n', 'true'], { env }).status === 0
  if (allowed) {
    console.error(`Installing ${packages.join(', ')}`)
    for (const [program, ...args] of steps.map((step) => (sudo ? ['sudo', '-n', ...step] : step)))
      spawnSync(program, args, { env, stdio: ['ignore', 'ignore', 'inherit'] })
    if (missing.every((key) => findProgram(key, environment))) return
  }
  const command = steps.map((step) => `${sudo ? 'sudo ' : ''}${step.join(' ')}`).join(' && ')
  throw new Error(`Missing: ${missing.join(', ')}. Run this, or set ${settings}:\n\n  ${command}`)
}
