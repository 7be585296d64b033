import { before, describe } from 'node:test';
import { pathToFileURL } from 'node:url';
import { testInBrowser } from './browser-checks.js';
import { testOnNode } from './node-checks.js';
import { CHECKOUT, createProject, install } from './project.js';
import { testReadme } from './readme-checks.js';

const project = createProject();

describe('installed from a git URL of the last commit', () => {
  before(() => install(project, `git+${pathToFileURL(CHECKOUT)}`));
  testInBrowser(project);
  testOnNode(project);
  testReadme(project);
});
