/** The build puts a hash of the source here, so that the files of two versions can tell that they do not match. */
export const BUILD_ID: string = 'unbuilt';
