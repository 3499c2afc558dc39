import { installPackages } from './setup/project.mjs'

installPackages()
