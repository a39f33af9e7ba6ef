/* Where assembly finds a field of struct acs_registry. */
#ifndef ACS_REGISTRY_OFFSETS_H
#define ACS_REGISTRY_OFFSETS_H

#define ACS_REGISTRY_HAS_SME 20

#endif
