# Lets Home Assistant's lp50xx integration reach LP50xx and LP55281 chips on this node's I2C bus.
# The manual, which also describes the action's format, is docs/esphome.md.

substitutions:
  # The id of the node's `i2c:` bus.
  lp50xx_bus: bus_a
  # The chips that Home Assistant may reach. A node can list fewer, but cannot add others.
  # This is text, as ESPHome would add a node's list to a list here, and not replace it.
  lp50xx_addresses: "0x14, 0x15, 0x16, 0x17, 0x28, 0x29, 0x2A, 0x2B, 0x30, 0x31, 0x32, 0x33, 0x4C, 0x4D"

api:
  actions:
    - action: lp50xx_i2c_v1
      supports_response: only
      variables:
        # Such as "28w0fff0000w0140 29r0200": for each chip its address, its writes and a read.
        batch: string
        # The `clock` after which the caller has given up, or 0 for never.
        deadline: int
      then:
        - api.respond:
            data: !lambda |-
              constexpr size_t MAX_TEXT = 4096, MAX_CHIPS = 4, MAX_BYTES = 64;
              constexpr int ATTEMPTS = 3;
              const uint32_t started = micros();

              auto is_allowed = [](int address) {
                const int family = address & ~3;
                if (family != 0x14 && family != 0x28 && family != 0x30 && (address & ~1) != 0x4C)
                  return false;
                for (int listed : {${ lp50xx_addresses | string | trim("[]") }})
                  if (listed == address) return true;
                return false;
              };
              // An LP50xx is recognised by an answer at its family's broadcast address. Displays
              // live at one of those, so they take a plain read of one byte and nothing else.
              auto is_broadcast = [&](int address) {
                const int first = address == 0x0C ? 0x14 : address == 0x3C ? 0x28 : address == 0x1C ? 0x30 : 0;
                return is_allowed(first) || is_allowed(first + 1) || is_allowed(first + 2) || is_allowed(first + 3);
              };

              const char *at, *const end = batch.c_str() + batch.size();
              auto take = [&](char wanted) { return at < end && *at == wanted && ++at; };
              auto take_bytes = [&](uint8_t *bytes, size_t most) {
                size_t count = 0;
                for (; count < most && end - at >= 2 && parse_hex(at, 2, bytes + count, 1); count++) at += 2;
                return count;
              };

              // Returns whether the batch is well formed. Only with `act` does it use the bus.
              std::string results;
              auto walk = [&](bool act) {
                at = batch.c_str();
                for (size_t chips = 0; at < end; chips++) {
                  uint8_t address, count = 0, sent[MAX_BYTES], received[MAX_BYTES];
                  if (chips == MAX_CHIPS || (chips && !take(' ')) || !take_bytes(&address, 1)) return false;
                  const char *const first_transfer = at;
                  const char *problem = nullptr;
                  int misses = 0;

                  auto transfer = [&](size_t size) {
                    if (!act || problem) return;
                    if (!is_allowed(address) && !(is_broadcast(address) && size == 0 && count == 1)) {
                      problem = "barred";
                      return;
                    }
                    for (int attempt = 1; !problem; attempt++) {
                      const auto error = id(${lp50xx_bus}).write_readv(address, sent, size, received, count);
                      if (error == i2c::ERROR_OK) return;
                      misses++;
                      // Adapters disagree on the code for no acknowledge, so every other one is retried.
                      if (error == i2c::ERROR_NOT_INITIALIZED) problem = "no_bus";
                      else if (error == i2c::ERROR_TIMEOUT) problem = "timeout";
                      else if (attempt == ATTEMPTS) problem = "silent";
                    }
                  };

                  while (take('w')) {
                    const size_t size = take_bytes(sent, MAX_BYTES);
                    if (size < 2) return false;
                    transfer(size);
                  }
                  if (take('r')) {
                    if (!take_bytes(&count, 1) || count < 1 || count > MAX_BYTES) return false;
                    transfer(take_bytes(sent, 1));
                  }
                  if (at == first_transfer) return false;
                  if (!act) continue;

                  if (chips) results += ' ';
                  results += problem ? problem : "ok";
                  results += ',' + std::to_string(misses) + ',';
                  for (size_t i = 0; !problem && i < count; i++)
                    results += {format_hex_char(received[i] >> 4), format_hex_char(received[i] & 15)};
                }
                return true;
              };

              std::string error;
              if (batch.size() > MAX_TEXT || !walk(false)) error = "malformed";
              else if (deadline && (int32_t) (millis() - (uint32_t) deadline) > 0) error = "late";
              else walk(true);

              root["error"] = error;
              root["results"] = results;
              root["busy"] = (int) (micros() - started);
              root["clock"] = (int) millis();
