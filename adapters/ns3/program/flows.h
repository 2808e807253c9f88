// The flows of a scenario: messages of a fixed size over UDP or TCP, each standing for one value.
#pragma once

#include <ns3/inet-socket-address.h>
#include <ns3/tag.h>
#include <ns3/tcp-socket-factory.h>
#include <ns3/udp-socket-factory.h>

#include <deque>
#include <iostream>

#include "consort-ns3.h"

namespace scenario {

using namespace ns3;

/// Empty for background traffic that nobody reads.
using Message = std::optional<consort::Value>;

class Flow {
 public:
  Flow(std::string name, std::uint32_t size) : name_(std::move(name)), size_(size) {}
  virtual ~Flow() = default;
  virtual void Send(const Message& message) = 0;

 protected:
  void Deliver(const consort::Value& value) const { consort::detail::Ns3Model::Instance().emit(name_ + ".out", value); }

  const std::string name_;
  const std::uint32_t size_;
};

/// Carries a value along with a packet without adding to its size, and is freed with it if that is lost.
class ValueTag : public Tag {
 public:
  std::string json;

  static TypeId GetTypeId() {
    static TypeId id = TypeId("consort::ValueTag").SetParent<Tag>().AddConstructor<ValueTag>();
    return id;
  }
  TypeId GetInstanceTypeId() const override { return GetTypeId(); }
  std::uint32_t GetSerializedSize() const override { return 4 + json.size(); }
  void Serialize(TagBuffer buffer) const override {
    buffer.WriteU32(json.size());
    buffer.Write(reinterpret_cast<const std::uint8_t*>(json.data()), json.size());
  }
  void Deserialize(TagBuffer buffer) override {
    json.resize(buffer.ReadU32());
    buffer.Read(reinterpret_cast<std::uint8_t*>(json.data()), json.size());
  }
  void Print(std::ostream& out) const override { out << json; }
};

class UdpFlow : public Flow {
 public:
  UdpFlow(std::string name, std::uint32_t size, Ptr<Node> from, Ptr<Node> to, const InetSocketAddress& address)
      : Flow(std::move(name), size), sender_(Socket::CreateSocket(from, UdpSocketFactory::GetTypeId())) {
    const auto receiver = Socket::CreateSocket(to, UdpSocketFactory::GetTypeId());
    receiver->Bind(InetSocketAddress(Ipv4Address::GetAny(), address.GetPort()));
    receiver->SetRecvCallback(MakeCallback(&UdpFlow::Receive, this));
    sender_->Connect(address);
  }

  void Send(const Message& message) override {
    const auto packet = Create<Packet>(size_);
    if (message) {
      ValueTag tag;
      tag.json = message->toJson();
      packet->AddPacketTag(tag);
    }
    sender_->Send(packet);
  }

 private:
  void Receive(Ptr<Socket> socket) {
    while (const auto packet = socket->Recv()) {
      ValueTag tag;
      if (packet->PeekPacketTag(tag)) Deliver(consort::Value::fromJson(tag.json));
    }
  }

  const Ptr<Socket> sender_;
};

/// One connection, opened at the start. A message is delivered when its last byte is.
class TcpFlow : public Flow {
 public:
  TcpFlow(std::string name, std::uint32_t size, Ptr<Node> from, Ptr<Node> to, const InetSocketAddress& address)
      : Flow(std::move(name), size), sender_(Socket::CreateSocket(from, TcpSocketFactory::GetTypeId())) {
    const auto listener = Socket::CreateSocket(to, TcpSocketFactory::GetTypeId());
    listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), address.GetPort()));
    listener->Listen();
    listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(), MakeCallback(&TcpFlow::Accept, this));
    sender_->SetSendCallback(MakeCallback(&TcpFlow::Fill, this));
    sender_->SetConnectCallback(MakeNullCallback<void, Ptr<Socket>>(), MakeCallback(&TcpFlow::GiveUp, this));
    sender_->SetCloseCallbacks(MakeNullCallback<void, Ptr<Socket>>(), MakeCallback(&TcpFlow::GiveUp, this));
    Simulator::ScheduleWithContext(from->GetId(), Time(0), [this, address] { sender_->Connect(address); });
  }

  void Send(const Message& message) override {
    if (isBroken_) return;
    sent_ += size_;
    if (message) underWay_.emplace_back(sent_, *message);
    Fill(sender_, 0);
  }

 private:
  /// What does not fit the socket's buffer waits, so nothing is lost.
  void Fill(Ptr<Socket>, std::uint32_t) {
    const std::uint32_t bytes = std::min<std::uint64_t>(sent_ - written_, sender_->GetTxAvailable());
    if (bytes > 0 && sender_->Send(Create<Packet>(bytes)) >= 0) written_ += bytes;
  }

  void Accept(Ptr<Socket> socket, const Address&) { socket->SetRecvCallback(MakeCallback(&TcpFlow::Receive, this)); }

  void Receive(Ptr<Socket> socket) {
    while (const std::uint32_t bytes = socket->GetRxAvailable()) received_ += socket->Recv(bytes, 0)->GetSize();
    for (; !underWay_.empty() && underWay_.front().first <= received_; underWay_.pop_front()) {
      Deliver(underWay_.front().second);
    }
  }

  void GiveUp(Ptr<Socket>) {
    if (std::exchange(isBroken_, true)) return;
    std::cerr << "TCP gave up on the flow \"" << name_ << "\", which delivers nothing more" << std::endl;
  }

  const Ptr<Socket> sender_;
  /// Values, each with the position in the stream at which its message ends.
  std::deque<std::pair<std::uint64_t, consort::Value>> underWay_;
  std::uint64_t sent_ = 0, written_ = 0, received_ = 0;
  bool isBroken_ = false;
};

}  // namespace scenario
