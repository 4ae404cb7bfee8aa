# A self-assessment. Home Assistant grades only its own integrations, so the manifest claims no level.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: A server is asked only for missing prices, when they are due. Another integration's own copy is read every 5 or 30 minutes.
  brands:
    status: done
    comment: The icon is in the integration's own brand folder.
  common-modules: done
  config-flow: done
  config-flow-test-coverage:
    status: todo
    comment: Every dialog is tested, but not every line of them.
  dependency-transparency: done
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: There are no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: The dialog reads the price source, and shows what it understood. Only the source in use may be kept while it is down.
  test-before-setup:
    status: exempt
    comment: A home must start while its price source is down, so that held devices are released. A repair reports it.
  unique-config-entry:
    status: exempt
    comment: A home has no identity of its own. Two homes cannot control one entity.

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters:
    status: todo
    comment: Each field has a line of help in its dialog. The manual explains only those that need more.
  docs-installation-parameters:
    status: done
    comment: The price fields are explained by what they state, and not each under its label.
  entity-unavailable:
    status: exempt
    comment: The entities show the plan, which outlasts an outage. A device that cannot be reached has that as its status.
  integration-owner:
    status: todo
    comment: Only a release names one, which is the owner of the repository.
  log-when-unavailable:
    status: done
    comment: Each price source, solar forecast and entity that a home uses is logged when it goes and when it is back.
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: No source needs a login.
  test-coverage:
    status: todo
    comment: Not every module is above 95%.

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: exempt
    comment: There is nothing on the network to discover.
  discovery-update-info:
    status: exempt
    comment: There is nothing on the network to discover.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: The user adds each device.
  entity-category:
    status: done
    comment: The buttons that test, forget and reset are configuration. The deadlines and switches are daily controls.
  entity-device-class: done
  entity-disabled-by-default:
    status: exempt
    comment: No entity is noisy or rarely wanted.
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: A device goes with its subentry.

  # Platinum
  async-dependency:
    status: done
    comment: The only requirement is numpy, and the search runs in the executor.
  inject-websession: done
  strict-typing: done
