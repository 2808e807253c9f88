// A queue with one server and a fixed service time, as a simulator in C++.

#include <deque>

#include "consort.hpp"

using consort::Tick;

class Server : public consort::Model {
 public:
  explicit Server(Tick serviceTime) : serviceTime_(serviceTime) {
    inputs = {{"job", "any"}};
    outputs = {{"done", "any"}, {"stay", "real", "event", "s"}};  // name, type, kind, unit
    lookahead = serviceTime;  // no job leaves sooner than this after it came
  }

  Tick getNextEventTime() override { return jobs_.empty() ? consort::never : jobs_.front().departure; }

  void executeModel(Tick time) override {
    emit("done", jobs_.front().value);
    emit("stay", consort::context().seconds(time - jobs_.front().arrival));
    jobs_.pop_front();
  }

  void setInputEvent(Tick time, const std::string&, const consort::Value& value) override {
    const Tick free = jobs_.empty() ? time : jobs_.back().departure;
    jobs_.push_back({value, time, free + serviceTime_});
  }

 private:
  struct Job {
    consort::Value value;
    Tick arrival, departure;
  };

  const Tick serviceTime_;
  std::deque<Job> jobs_;
};

int main() {
  const consort::Context& context = consort::context();
  Server server(context.ticks(context.parameters["serviceTime"].as<double>()));
  return consort::serve(server);
}
