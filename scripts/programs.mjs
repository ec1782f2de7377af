// The programs that Debian lacks, or has only in older versions. They come from conda-forge.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

// The default is outside the home folder because PostgreSQL may have to run as another user.
const FOLDER = resolve(process.env.SERVER_PROGRAMS || '/var/tmp/sql-splitter-servers');

const PROGRAMS = {
  mysql: { title: 'MySQL 8.4', program: 'mysqld', packages: ['mysql-server=8.4', 'mysql-client=8.4'] },
  postgres: { title: 'PostgreSQL 18', program: 'postgres', packages: ['postgresql=18'] },
  powershell: { title: 'PowerShell', program: 'pwsh', packages: ['powershell'] },
  node20: { title: 'Node.js 20', program: 'node', packages: ['nodejs=20'] },
  node24: { title: 'Node.js 24', program: 'node', packages: ['nodejs=24'] },
};

const isInstalled = (name) => existsSync(join(FOLDER, name, 'bin', PROGRAMS[name].program));

/** Returns the folder that holds a program, and throws if it is not installed. */
export function programFolder(name) {
  if (!isInstalled(name)) {
    throw new Error(
      `${PROGRAMS[name].title} is not in ${FOLDER}. Run \`make servers\`, or set SERVER_PROGRAMS to where it was installed.`,
    );
  }
  return join(FOLDER, name, 'bin');
}

/** Installs the programs that are missing. */
export function installPrograms() {
  for (const [name, { title, packages }] of Object.entries(PROGRAMS)) {
    if (isInstalled(name)) continue;
    const prefix = join(FOLDER, name);
    console.log(`Installing ${title} into ${prefix}`);
    const flags = ['--quiet', '--yes', '--prefix', prefix, '--override-channels', '--channel', 'conda-forge'];
    const { error, status } = spawnSync('micromamba', ['create', ...flags, ...packages], { stdio: 'inherit' });
    if (error?.code === 'ENOENT')
      throw new Error(`${title} is installed with micromamba, which is not on the PATH. Install micromamba first.`);
    if (status !== 0) throw new Error(`micromamba could not install ${title}.`);
  }
}
