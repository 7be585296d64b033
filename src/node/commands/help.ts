export const HELP = `Receives, shows, exports and reproduces the reports that Glowbug uploads from web pages.

Usage: glowbug collect [options]
       glowbug export [options]
       glowbug failures [COLLECTOR] [options]
       glowbug maps DIR --release NAME --to COLLECTOR
       glowbug reproduce REPORT --url ORIGIN [options]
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
  --max-size SIZE     At this size, in KB, MB or GB, thin out the reports of the commonest failures.
                      Their counts stay. Default: 1GB
  --max-upload SIZE   The largest upload, also once unzipped. Default: 8MB
  --rate N            Uploads a second from one address, with bursts of 20 times that. Default: 50
  --trust-proxy       Take a sender's address from X-Forwarded-For. Needs a token
  --source-maps DIR   Show stacks in the original source, from the .map files in this folder
  --public-url URL    Where people open the collector, for the script tag and the links in alerts
  --config FILE       A logger config, as JSON or as a module's default export. Its writers (file,
                      syslog, db, mail, webhook and the rest) get each new event, and the alerts

glowbug export
  Prints the stored events, also while a collector runs.

  --data DIR          The folder of the database. Default: .glowbug
  --format FORMAT     jsonl, an event on each line, or har, the requests as HAR 1.2. Default: jsonl
                      With --report also json, the whole report with its screen recording, playwright,
                      a test, or markdown, a summary
  --report ID         Only this report, with the earlier events of its tab. Or a report's .json file, or the
                      address of a failure's or a report's page, with the token in GLOWBUG_TOKEN
  --failure TEXT      Which of the report's failures the test or summary is about. Default: the last
  --storage-state FILE  The signed-in state that the test starts with, in Playwright's format
  --trust             Let the test's page run script that the report holds
  --url ORIGIN        Where the test finds your app, if Playwright's config has no baseURL
  --backup DIR        Print nothing, and copy the whole database into this folder

glowbug failures
  Lists the open failures of the collector at this address, each with the address that reproduce takes.
  The token is GLOWBUG_TOKEN. Default: http://localhost:4600

  --limit N           The most failures to list. Default: 100
  --json              Print one JSON object instead of text

glowbug maps
  Uploads the source maps of the build in DIR to a collector, for the stacks of one release.

  --release NAME      The same as release in the recorder's config
  --to COLLECTOR      The collector's address, such as https://shop.example/glowbug/
  --token SECRET      The collector's token. Default: the variable GLOWBUG_TOKEN

glowbug reproduce
  Opens your build in a browser, gives it the report's responses, and repeats the user's steps. REPORT is
  the address of a failure's or a report's page, with the token in GLOWBUG_TOKEN, or a file, or an id with
  --data. It exits with 1 if the failure happened again, with 0 if the run kept to the user's path and it
  did not, and otherwise with 125. It needs playwright-core, and Chrome or CHROME_PATH.

  --url ORIGIN        Where your build is served
  --failure TEXT      Which of the report's failures to look for, by a part of its message. Default: the last
  --storage-state FILE  Your own signed-in state, in Playwright's format
  --start PATH        The page of the first step, for a report that begins in the middle of a visit
  --value STEP=TEXT   The text for a fill step, by its number or its field's name. Repeat it for more
  --live              Send the request that failed, and writes that the report lacks, to your server
  --allow ORIGIN      Let the page reach this origin too, such as a CDN or your API. Repeat it for more
  --trust             Let the page run script that the report holds. Anyone can upload a report
  --shorten           Find the fewest steps that still fail, and print them last
  --shorten-time TIME The limit for that search, in s or m. Default: 2m
  --test FILE         Write a Playwright test of this run; with --shorten, of the fewest steps
  --json              Print one JSON object instead of text
  --data DIR          The collector's folder
  --headed            Show the browser, and in a terminal leave it open
  --screenshot FILE   Where to save a screenshot if a step cannot be performed. Default: a temporary file

Examples:
  glowbug collect --source-maps dist
  glowbug maps dist --release 2.4.0 --to https://shop.example/glowbug/
  glowbug export --format har --report K7QF-2M9X-TD4B > failure.har
  glowbug reproduce report.json --url http://localhost:5173`;
