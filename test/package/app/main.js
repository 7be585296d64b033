import { init } from 'glowbug';

window.glowbug = init({ upload: { url: '/reports' } });
