"""The set-up's addresses."""

from site_builder.web.desk.setup import (
    checkup,
    downloads,
    mail_server,
    proxy,
    publication,
    recipient_form,
    recipient_list,
    steps,
    target,
)

SETUP_SCREENS = {
    "setup": steps.show,
    "setup/proxy": proxy.show,
    "setup/data": downloads.show,
    "setup/target": target.show,
    "setup/recipients": recipient_list.show,
    "setup/recipient": recipient_form.show,
    "setup/mail": mail_server.show,
    "setup/publication": publication.show,
    "setup/service": publication.service,
    "setup/doctor": checkup.show,
}
# Each act, with the screen that is shown if it is refused.
SETUP_CHANGES = {
    "setup/proxy": (proxy.save, proxy.again),
    "setup/data": (downloads.download, downloads.show),
    "setup/data/upload": (downloads.upload, downloads.show),
    "setup/target": (target.save, target.again),
    "setup/recipients/test": (recipient_list.test, recipient_list.show),
    "setup/recipient": (recipient_form.save, recipient_form.again),
    "setup/recipient/remove": (recipient_form.remove, recipient_list.show),
    "setup/mail": (mail_server.save, mail_server.again),
    "setup/publication/start": (publication.start, publication.show),
    "setup/publication/stop": (publication.stop, publication.show),
    "setup/doctor": (checkup.run, checkup.show),
}
# A script may read a screen only by sending the token, so a screen that renews itself also answers a POST.
for _name in ("setup/proxy", "setup/data", "setup/target", "setup/recipients", "setup/publication", "setup/doctor"):
    SETUP_CHANGES[f"{_name}/live"] = (SETUP_SCREENS[_name], SETUP_SCREENS[_name])
