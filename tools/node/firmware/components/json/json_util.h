// Writes one flat object of integers and of strings that need no escaping.
#pragma once
#include <string>

struct JsonObject {
  struct Member {
    void operator=(int value) { text += std::to_string(value); }
    void operator=(const std::string &value) { text += '"' + value + '"'; }
    std::string &text;
  };
  Member operator[](const char *key) {
    text += std::string(text.empty() ? "\"" : ",\"") + key + "\":";
    return {text};
  }
  std::string &text;
};

// ESPHome's core names these, but never calls them.
struct JsonString {
  JsonString(const char *, size_t, bool) {}
};
struct JsonVariant {
  template<class T> void set(T) {}
};

namespace ArduinoJson {
using ::JsonObject;
}

namespace esphome::json {
struct JsonBuilder {
  JsonObject root() { return {text}; }
  std::string serialize() { return '{' + text + '}'; }
  std::string text;
};
}  // namespace esphome::json
