/** For the few differences between engines that no test of a feature can tell. */
export const isChromium = (): boolean => navigator.userAgent.includes('Chrome/');
