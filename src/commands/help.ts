export const HELP = `Receives, shows and exports the reports that Glowbug uploads from web pages.

Usage: glowbug collect [options]
       glowbug export [options]
       glowbug --help | --version

glowbug collect
  Takes uploads at POST /reports, stores them in SQLite, and shows them at the URL that it prints.

  --port N            The port; 0 picks a free one. Default: 4600
  --host ADDRESS      The address to listen on. Any but loopback needs a token. Default: 127.0.0.1
  --data DIR          The folder of the database. Default: .glowbug
  --token SECRET      Needed to read reports, never to upload; at least 12 characters. The variable
                      GLOWBUG_TOKEN sets it without showing it in the list of processes
  --origin ORIGIN     Take uploads only from pages of this origin. Repeat it for more. Default: any
  --max-age TIME      Delete reports older than this, in s, m, h or d. Default: 30d
  --max-size SIZE     Delete the oldest reports past this size, in KB, MB or GB. Default: 1GB
  --max-upload SIZE   The largest upload, also once unzipped. Default: 8MB
  --rate N            Uploads a second from one address, with bursts of 20 times that. Default: 50
  --trust-proxy       Take a sender's address from X-Forwarded-For. Needs a token
  --source-maps DIR   Show stacks in the original source, from the .map files in this folder
  --config FILE       A logger config, as JSON or as a module's default export. Its writers (file,
                      syslog, db, mail, otlp and the rest) get each new event

glowbug export
  Prints the stored events, also while a collector runs.

  --data DIR          The folder of the database. Default: .glowbug
  --format FORMAT     jsonl, an event on each line, or har, the requests as HAR 1.2. Default: jsonl
  --report ID         Only this report, with the earlier events of its tab

Examples:
  glowbug collect --source-maps dist
  glowbug export --format har --report K7QF-2M9X-TD4B > failure.har`;
