<?php

require 'Monolog/autoload.php';

use Monolog\Handler\ChromePHPHandler;
use Monolog\Handler\FirePHPHandler;
use Monolog\Logger;

header('Access-Control-Allow-Origin: *');
header('Access-Control-Allow-Headers: X-FirePHP-Version');
header('Access-Control-Expose-Headers: *');

$log = new Logger('app', [$_GET['handler'] === 'firephp' ? new FirePHPHandler() : new ChromePHPHandler()]);
foreach (range(1, 10) as $line) {
    $log->debug("line $line");
}
$log->warning('héllo 日本語', ['order' => 9007199254740993, 'password' => 'hunter2']);

echo '{"ok":true}';
