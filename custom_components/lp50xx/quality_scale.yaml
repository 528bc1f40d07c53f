# A self-assessment. The integration claims no tier.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: >-
      One short health check per chip every two seconds.
  brands:
    status: done
    comment: >-
      The icon ships in brand/, as custom integrations do it.
  common-modules: done
  config-flow-test-coverage: done
  config-flow: done
  dependency-transparency: done
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: >-
      There are no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: >-
      There are no triggers.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: >-
      The bus is always opened. With the scan off, the user has asked that no chip be
      addressed.
  test-before-setup:
    status: exempt
    comment: >-
      An absent bus or chip is set up as unavailable and tried every two seconds, so that
      it keeps its entities and gets its picture back at once.
  unique-config-entry:
    status: done
    comment: >-
      Paths change, so the flow looks each entry's bus up instead of keeping a unique id.

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable: done
  integration-owner:
    status: exempt
    comment: >-
      The project has no public account to name until it is published.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: >-
      There is no authentication.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery-update-info:
    status: exempt
    comment: >-
      There is no discovery. A renumbered or renamed bus is found by its sysfs identity,
      and a renamed node by its ESPHome entry.
  discovery:
    status: exempt
    comment: >-
      These buses announce nothing, and probing one unasked can harm other devices.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: >-
      Finding a new chip takes a scan and the user's word on its model.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: >-
      Deleting a chip's subentry removes its device. Silence cannot tell a removed chip
      from an unpowered one.

  # Platinum
  async-dependency:
    status: exempt
    comment: >-
      Linux's bus calls only block, so each bus has a thread.
  inject-websession:
    status: exempt
    comment: >-
      There is no HTTP client.
  strict-typing: done
