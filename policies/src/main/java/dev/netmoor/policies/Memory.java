package dev.netmoor.policies;

import dev.netmoor.model.Memo;

/** What the policies worked out for each container and each other host, for as long as its inputs stay the same. */
record Memory(Memo<SettingSources.Reading> members, Memo<Publisher> publishers, Memo<FarHost> farHosts) {

    static Memory blank() {
        return new Memory(new Memo<>(), new Memo<>(), new Memo<>());
    }
}
