"""What makes a system start the watcher by itself: a systemd unit, or a Windows scheduled task."""

from collections.abc import Sequence
from subprocess import list2cmdline

_UNIT = """\
[Unit]
Description=Kawaraban flood site
Wants=network-online.target time-sync.target
After=network-online.target time-sync.target
StartLimitIntervalSec=0

[Service]
User={user}
EnvironmentFile=-/etc/kawaraban.env
ExecStart={command}
Restart=always
RestartSec=5

[Install]
WantedBy=multi-user.target
"""
# A task is ended after three days unless its limit is zero. The second trigger revives a watcher that has died.
_TASK = """\
$action = New-ScheduledTaskAction -Execute {program} -Argument {arguments}
$boot = New-ScheduledTaskTrigger -AtStartup
$again = New-ScheduledTaskTrigger -Once -At (Get-Date) -RepetitionInterval (New-TimeSpan -Minutes 1)
$settings = New-ScheduledTaskSettingsSet -ExecutionTimeLimit ([TimeSpan]::Zero) -MultipleInstances IgnoreNew `
  -AllowStartIfOnBatteries -DontStopIfGoingOnBatteries -StartWhenAvailable -Priority 4
$account = Get-Credential {user}
Register-ScheduledTask Kawaraban -Action $action -Trigger $boot, $again -Settings $settings -Force `
  -User $account.UserName -Password $account.GetNetworkCredential().Password
"""


def systemd_unit(command: Sequence[str], user: str) -> str:
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "%": "%%", "$": "$$"})
    return _UNIT.format(user=user, command=" ".join(f'"{word.translate(escapes)}"' for word in command))


def scheduled_task(command: Sequence[str], user: str) -> str:
    """Lines for PowerShell."""

    def quoted(text: str) -> str:
        return "'" + text.replace("'", "''") + "'"

    return _TASK.format(program=quoted(command[0]), arguments=quoted(list2cmdline(command[1:])), user=quoted(user))
