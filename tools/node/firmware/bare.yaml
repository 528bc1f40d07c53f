# No package, but an action of the user's own.
substitutions:
  action: ring_the_bell
packages: [!include board.yaml]
api:
  actions:
    - action: ${action}
      supports_response: only
      variables: {batch: string, deadline: int}
      then:
        - api.respond:
            data: !lambda root["done"] = 1;
