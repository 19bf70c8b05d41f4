# Brings every host in `agents` to one turnkey.lock. See docs/library.md for the variables.
#
#   ansible-playbook -i inventory.ini sync.yml -e turnkey_lock=/path/to/turnkey.lock
- name: Bring the agents to a lock file
  hosts: agents
  gather_facts: false
  vars:
    lock_folder: '{{ turnkey_project | dirname if turnkey_project is defined else turnkey_engine }}'
    selection: >-
      {{ (['--engine', turnkey_engine] if turnkey_engine is defined else [])
       + (['--project', turnkey_project] if turnkey_project is defined else []) }}
  tasks:
    - name: Copy the lock file
      when: turnkey_lock is defined
      ansible.builtin.copy:
        src: '{{ turnkey_lock }}'
        dest: '{{ lock_folder }}/turnkey.lock'
        mode: preserve

    - name: Install what it pins
      ansible.builtin.command:
        argv: >-
          {{ [turnkey_program | default('turnkey'), 'sync', '--json'] + selection
           + (['--offline'] if turnkey_offline | default(false) | bool else [])
           + (['--dry-run'] if ansible_check_mode else []) }}
      environment: '{{ turnkey_environment | default({}) }}'
      # Under --check it runs too, as a dry run.
      check_mode: false
      register: sync
      changed_when: >-
        sync.rc == 0
        and (sync.stdout | from_json).results | rejectattr('outcome', 'eq', 'up-to-date') | list | length > 0
